"""The part of the benchmark that runs on MicroPython."""
