"""One reader for every humidity log. Start at reader.py."""
