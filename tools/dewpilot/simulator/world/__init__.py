"""The simulated board and the world around it. All of it runs on CPython and on MicroPython."""
