"""What the OLED shows, and when. Start at screen.py."""
