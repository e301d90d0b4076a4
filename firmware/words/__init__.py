"""What people read: one file a language."""
