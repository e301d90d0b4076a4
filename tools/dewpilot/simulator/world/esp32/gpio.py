"""machine.Pin."""

from .pad import IN, OPEN_DRAIN, OUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .soc import SoC

_ABSENT = {
    "esp32": (24, 28, 29, 30, 31) + tuple(range(40, 49)),
    "esp32s3": (22, 23, 24, 25),
    "esp32c3": tuple(range(22, 49)),
}


class Pin:
    IN, OUT, OPEN_DRAIN = IN, OUT, OPEN_DRAIN
    PULL_DOWN, PULL_UP = 1, 2
    IRQ_RISING, IRQ_FALLING = 1, 2

    board: "SoC"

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
            pad.wire.rest_at(1, external=False)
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
