"""The relays that the role uses."""

from machine import Pin

from .schema.values import relay_wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .schema.values import Settings


class Relays:
    def __init__(self, settings: "Settings") -> None:
        # value= sets the level before the pin drives, so an active-low relay doesn't click.
        self._outputs = [(Pin(pin, Pin.OUT, value=off), off) for pin, off in relay_wiring(settings)]

    def switch(self, main: bool, second: bool) -> None:
        for index, (pin, off) in enumerate(self._outputs):
            pin.value(off ^ (second if index else main))

    def off(self) -> None:
        self.switch(False, False)
