"""What joins the ESP32 to its chips: single lines, and I²C buses."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from .timeline import Timeline

# The ESP32's numbers, which are not the host's.
ENODEV = 19
ETIMEDOUT = 116


class Wire:
    """One GPIO's line. Whoever pulls it low wins; undriven, it rests where its resistor puts it."""

    def __init__(self) -> None:
        self.driven: int | None = None  # by the ESP32: 0, 1, or None while it lets go
        self.resting = 0
        self.lifted = False  # by something outside the ESP32, and so during a reset too
        self.level = 0
        self.device: Any = None  # a DHT22 or a 1-Wire chip, which the ESP32 times in C
        self.listeners: list[Callable[[int], object]] = []  # each is told every new level
        self._pulling_low: list[object] = []

    def drive(self, level: "int | None") -> None:
        self.driven = level
        self._settle()

    def rest_at(self, level: int, external: bool = True) -> None:
        """Fit a pull-up (1) or a pull-down (0)."""
        if external:
            self.lifted = bool(level)
        self.resting = level
        self._settle()

    def pull_low(self, who: object, pulling: bool) -> None:
        """A chip's open-drain output, a switch to ground, or a short."""
        if pulling and who not in self._pulling_low:
            self._pulling_low.append(who)
        elif not pulling and who in self._pulling_low:
            self._pulling_low.remove(who)
        self._settle()

    def high_at_reset(self) -> bool:
        return self.lifted and not self._pulling_low

    def _settle(self) -> None:
        level = 0 if self._pulling_low else self.resting if self.driven is None else self.driven
        if level != self.level:
            self.level = level
            for listener in self.listeners:
                listener(level)


class I2CChip:
    """A chip on a bus. It sees whole transfers, without the address byte."""

    address = 0

    def write(self, data: bytes) -> bool:
        """Take a transfer. False leaves it unacknowledged."""
        raise NotImplementedError

    def read(self, count: int) -> "bytes | None":
        """Answer a transfer. None leaves it unacknowledged."""
        raise NotImplementedError


class I2CBus:
    """Two pulled-up lines. A transfer takes nine clocks a byte, and fails while a line is low."""

    def __init__(self, timeline: "Timeline", sda: Wire, scl: Wire) -> None:
        self.sda = sda
        self.scl = scl
        self.chips: list[I2CChip] = []
        self.frequency = 400_000
        self.bytes_sent = 0
        self._timeline = timeline
        sda.rest_at(1)
        scl.rest_at(1)

    def write(self, address: int, data: bytes) -> None:
        if not self._select(address, len(data)).write(data):
            raise OSError(ENODEV)

    def read(self, address: int, count: int) -> bytes:
        data = self._select(address, count).read(count)
        if data is None:
            raise OSError(ENODEV)
        return data

    def _select(self, address: int, count: int) -> I2CChip:
        if not (self.sda.level and self.scl.level):
            self._timeline.advance(50_000)  # machine.I2C's default timeout
            raise OSError(ETIMEDOUT)
        for chip in self.chips:
            if chip.address == address:
                self._clock_out(1 + count)
                return chip
        self._clock_out(1)
        raise OSError(ENODEV)

    def _clock_out(self, count: int) -> None:
        self.bytes_sent += count
        self._timeline.advance(9_000_000 * count // self.frequency)
