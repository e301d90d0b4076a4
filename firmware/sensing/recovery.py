"""Ways to bring a chip back. Each is a Recovery of wired.py."""

from machine import Pin
from micropython import const

from sensors import SensorError

from .trust import HIGH_RAIL_RH, LOW_RAIL_RH

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from .wired import WiredSource

_MISSES_PER_CYCLE = const(4)
_OFF_MS = const(5000)
_POWER_UP_MS = const(2000)

_WET_S = const(1800)  # at an end of the range for so long, since the last heating
_HOTTEST_C = const(60)
_HEAT_AND_COOL_MS = const(70_000)  # short enough for the last reading to outlast it
_COOLING_STEP_MS = const(2000)
_COOLING_STEPS = const(20)
_COOLING_K = 0.15  # a fall in one step that is more than noise


def cool_down(source: "WiredSource") -> "Iterator[int]":
    """Wait while the chip's temperature falls: the board may have restarted as it was heated."""
    before_c = 1000.0
    for _ in range(_COOLING_STEPS):
        yield from source.measure()
        if source.reading is None or before_c - source.reading.temperature < _COOLING_K:
            return
        before_c = source.reading.temperature
        yield _COOLING_STEP_MS


class PowerCycle:
    def __init__(self, supply: Pin, lines: "list[Pin]") -> None:
        self._supply = supply
        self._lines = lines

    def is_due(self, source: "WiredSource") -> bool:
        return source.misses % _MISSES_PER_CYCLE == 2  # the first, before the reading runs out

    def run(self, source: "WiredSource") -> "Iterator[int]":
        for level, wait_ms in ((0, _OFF_MS), (1, _POWER_UP_MS)):
            self._supply.value(level)
            for line in self._lines:  # left high, they would keep the chip alive
                line.init(Pin.OPEN_DRAIN, value=level)
            yield wait_ms
        if source.bus:
            source.bus.recover()
        source.driver.forget()


class Heating:
    def __init__(self) -> None:
        self._wet_since: int | None = None

    def is_due(self, source: "WiredSource") -> bool:
        reading = source.reading
        rh = reading.humidity if reading and reading.temperature < _HOTTEST_C else None
        if rh is None or LOW_RAIL_RH < rh < HIGH_RAIL_RH:
            self._wet_since = None
            return False
        if self._wet_since is None:  # a soaked chip reads 100 %, or some 0 %
            self._wet_since = source.now
        about_to_run_out = source.misses and not source.sensor.fault
        return source.now - self._wet_since >= _WET_S and not about_to_run_out

    def run(self, source: "WiredSource") -> "Iterator[int]":
        """Nothing is offered until the chip is cool again."""
        self._wet_since = None
        left_ms = _HEAT_AND_COOL_MS
        try:
            for wait_ms in source.driver.heat():
                left_ms -= wait_ms
                yield wait_ms
        except SensorError:
            # The heater may be on. Measuring resets the chip, or else frees the bus for that.
            yield from source.measure()
            yield from source.measure()
        yield left_ms
        yield from source.read()
