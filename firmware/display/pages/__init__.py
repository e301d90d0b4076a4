"""A page is a module with draw(canvas, view, part), which returns how many parts the page has.

The button steps through the parts. A `part` beyond the last counts on from the first.
"""
