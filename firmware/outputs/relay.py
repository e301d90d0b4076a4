"""A relay on a pin."""

from machine import Pin


class Relay:
    def __init__(self, gpio: int, off_level: int) -> None:
        # value= sets the level before the pin drives, so an active-low relay doesn't click.
        self._pin = Pin(gpio, Pin.OUT, value=off_level)
        self._off_level = off_level

    def switch(self, on: bool) -> None:
        self._pin.value(self._off_level ^ on)
