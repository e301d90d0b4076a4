"""Pass recorded or live readings through the firmware's own trust checks and rule."""
