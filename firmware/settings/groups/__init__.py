"""The schema's groups. Each has TITLE, FIELDS and, for rules across settings, check()."""
