"""The switched outputs that the role uses."""

from .relay import Relay

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    from firmware.settings.values import Settings

    class Output(Protocol):
        """It is off once it is made."""

        def switch(self, on: bool) -> None:
            """Called at every decision. It neither blocks nor raises."""


class Outputs:
    def __init__(self, settings: "Settings") -> None:
        self._outputs: list[Output] = [Relay(pin, off) for pin, off in settings.relays()]

    def follow(self, main: bool, second: bool) -> None:
        on = main
        for output in self._outputs:
            output.switch(on)
            on = second

    def off(self) -> None:
        self.follow(False, False)
