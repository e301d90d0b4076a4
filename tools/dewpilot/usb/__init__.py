"""Everything that reaches a board through its USB cable."""
