"""What the owner can choose: the schema, the catalogue of sensors, and the file on flash."""
