"""The host side of the simulator: it starts the simulated board on a runtime, and reports."""
