"""One module for each `dewpilot bench`: the sources of the figures in the docs."""
