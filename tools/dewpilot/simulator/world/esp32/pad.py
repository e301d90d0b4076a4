"""The pad behind a pin, which outlasts a reset."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..wires import Wire

IN, OUT, OPEN_DRAIN = 1, 3, 7


class Pad:
    def __init__(self, wire: "Wire") -> None:
        self.wire = wire
        self.mode = IN
        self.output = 0
        self.i2c = False  # routed to an I²C controller
        self.on_edge: Callable[[int], None] | None = None
        wire.listeners.append(self._edge)

    def apply(self) -> None:
        drives = self.mode == OUT or (self.mode == OPEN_DRAIN and not self.output)
        self.wire.drive(self.output if drives else None)

    def release(self) -> None:
        self.mode, self.output, self.i2c = IN, 0, False
        self.apply()

    def _edge(self, level: int) -> None:
        if self.on_edge:
            self.on_edge(level)
