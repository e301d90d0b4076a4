"""The control loop under network load."""
