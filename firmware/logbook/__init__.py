"""All that outlasts a restart: history, events, totals, and notices for the owner."""
