"""Messages to the owner, by a push service. Start at task.py."""
