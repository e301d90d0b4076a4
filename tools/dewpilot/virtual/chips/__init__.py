"""Chips as their datasheets describe them at the wires. They share no code with the drivers."""
