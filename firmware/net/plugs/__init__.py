"""The calls to smart plugs. A make is a module with introduce(), and a line in task.py."""
