"""machine.Pin, and the pad behind it, which outlasts a reset."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..board import Board
    from ..wires import Wire

_ABSENT = {
    "esp32": (24, 28, 29, 30, 31) + tuple(range(40, 49)),
    "esp32s3": (22, 23, 24, 25),
    "esp32c3": tuple(range(22, 49)),
}


class Pad:
    def __init__(self, wire: "Wire") -> None:
        self.wire = wire
        self.mode = Pin.IN
        self.output = 0
        self.i2c = False  # routed to an I²C controller
        self.on_edge: Callable[[int], None] | None = None
        wire.listeners.append(self._edge)

    def apply(self) -> None:
        drives = self.mode == Pin.OUT or (self.mode == Pin.OPEN_DRAIN and not self.output)
        self.wire.drive(self.output if drives else None)

    def release(self) -> None:
        self.mode, self.output, self.i2c = Pin.IN, 0, False
        self.apply()

    def _edge(self, level: int) -> None:
        if self.on_edge:
            self.on_edge(level)


class Pin:
    IN, OUT, OPEN_DRAIN = 1, 3, 7
    PULL_DOWN, PULL_UP = 1, 2
    IRQ_RISING, IRQ_FALLING = 1, 2

    board: "Board"

    def __init__(
        self,
        gpio: "int | Pin",
        mode: "int | None" = None,
        pull: "int | None" = None,
        *,
        value: object = None,
    ) -> None:
        self.gpio: int = gpio.gpio if isinstance(gpio, Pin) else gpio
        if self.gpio not in range(49) or self.gpio in _ABSENT[self.board.chip]:
            raise ValueError("invalid pin")
        self.pad = self.board.pad(self.gpio)
        self.wire = self.pad.wire
        if mode is not None or pull is not None or value is not None:
            self.init(mode, pull, value=value)

    def init(
        self, mode: "int | None" = None, pull: "int | None" = None, *, value: object = None
    ) -> None:
        self.board.check_running()
        if mode not in (None, Pin.IN) and self.board.chip == "esp32" and self.gpio >= 34:
            raise ValueError("pin can only be input")
        pad = self.pad
        pad.i2c = False
        if value is not None:
            pad.output = 1 if value else 0
        pad.mode = mode or pad.mode
        if pull == Pin.PULL_UP:
            pad.wire.rest_at(1)
        pad.apply()

    def value(self, level: object = None) -> int:
        pad = self.pad
        if level is not None:
            self.board.check_running()
            pad.output = 1 if level else 0
            pad.apply()
        return pad.wire.level

    def __call__(self, level: object = None) -> int:
        return self.value(level)

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    def irq(self, handler: "Callable[[Pin], object] | None" = None, trigger: int = 3) -> None:
        def on_edge(level: int) -> None:
            if handler and trigger & (Pin.IRQ_RISING if level else Pin.IRQ_FALLING):
                self.board.schedule(handler, self)

        self.pad.on_edge = on_edge
