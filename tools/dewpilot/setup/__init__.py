"""Choosing a board's settings on the PC: questions, the wiring table, the reference."""
