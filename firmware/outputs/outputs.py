"""The switched outputs that the role uses."""

from .relay import Relay

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    from firmware.settings.values import Settings

    from .plug import Plug

    class Output(Protocol):
        """It is off once it is made, or on its way there."""

        def switch(self, on: bool) -> None:
            """Called at every decision. It neither blocks nor raises."""


class Outputs:
    def __init__(self, settings: "Settings") -> None:
        self._outputs: list[Output] = [Relay(pin, off) for pin, off in settings.relays()]
        self.plugs: list[Plug] = []
        for name in settings.plugs():
            from . import plug

            self.plugs.append(plug.Plug(name, settings))
            self._outputs.insert(name != "fan", self.plugs[-1])

    def follow(self, main: bool, second: bool) -> None:
        on = main
        for output in self._outputs:
            output.switch(on)
            on = second

    def off(self) -> None:
        self.follow(False, False)
