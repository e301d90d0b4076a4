"""Would a fan help, and did it? Rooms that fit an owner's log, run with the fan and without."""
