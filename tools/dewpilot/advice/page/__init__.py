"""The answer for people: one self-contained page, and its first lines for the terminal."""
