"""Stand-ins for the `machine` and `time` modules, as MicroPython's ESP32 port has them."""
