"""One module for each command of `dewpilot`."""
