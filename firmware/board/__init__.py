"""The ESP32 itself: time, buses, inputs, files and memory. It is handed numbers, not settings."""
