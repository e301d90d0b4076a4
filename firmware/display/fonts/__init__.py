"""Glyphs are CELL columns apart in each of BANDS, which hold eight rows apiece."""
