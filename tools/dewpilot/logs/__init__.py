"""One reader for every humidity log, and what convert, plot and replay do with it."""
