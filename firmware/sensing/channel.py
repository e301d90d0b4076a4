"""One sensor's routine: measure, try again, and revive the chip when it fails or is wet."""

import time

from micropython import const

from sensors import SensorError

from .port import Port
from .trust import HIGH_RAIL_RH, LOW_RAIL_RH

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterator

    from ..schema.field import Settings
    from .bus import Bus
    from .gauge import Gauge

_RETRY_MS = const(2000)
_EAGER_MISSES = const(4)  # samples missed in a row before the pauses begin
_FIRST_PAUSE_S = const(15)
_LONGEST_PAUSE_S = const(120)
_MISSES_PER_CYCLE = const(4)

_WET_S = const(1800)  # at an end of the range for so long, since the last heating
_HOTTEST_C = const(60)
_HEAT_AND_COOL_MS = const(70_000)  # short enough for the last reading to outlast it


class Channel:
    """The routine is a generator that yields the milliseconds to wait, as the drivers do."""

    def __init__(self, gauge: "Gauge", settings: "Settings", main_bus: "Bus | None") -> None:
        self.sampling = False
        self._gauge = gauge
        self._port = Port(gauge.name, gauge.kind, settings, main_bus)
        self._routine: Iterator[int] | None = None
        self._due = time.ticks_ms()
        self._now = 0
        self._misses = 0
        self._failed = False  # the driver raised, as against giving a doubtful reading
        self._pause_s = 0
        self._paused_until = 0
        self._wet_since: int | None = None
        gauge.stillness.flickers = gauge.kind != "dht22"

    def start(self, now: int) -> None:
        if self._routine is None and now >= self._paused_until:
            self._routine = self._sample()
            self._due = time.ticks_ms()
            self.sampling = True

    def wait_ms(self) -> "int | None":
        if self._routine is None:
            return None
        return max(0, time.ticks_diff(self._due, time.ticks_ms()))

    def step(self, now: int) -> None:
        if self._routine and time.ticks_diff(self._due, time.ticks_ms()) <= 0:
            self._now = now
            try:
                wait_ms = next(self._routine)
            except StopIteration:
                self._routine = None
            else:
                # One more, as the present tick may be all but over.
                self._due = time.ticks_add(time.ticks_ms(), wait_ms + 1)

    def _sample(self) -> "Iterator[int]":
        trusted = yield from self._read()
        # A jump waits for the next sample instead: whatever upset the chip may last for seconds.
        for _ in range(0 if self._misses > 1 else 2):
            if trusted or not (self._failed or self._gauge.fault):
                break
            yield _RETRY_MS
            trusted = yield from self._read()
        self.sampling = False
        self._misses = 0 if trusted else self._misses + 1
        self._back_off()
        supply = self._port.supply
        if supply and self._misses % _MISSES_PER_CYCLE == 2:
            yield from self._port.cycle_power(supply)
        elif self._needs_drying() and (trusted or self._gauge.fault):
            yield from self._dry()

    def _read(self) -> "Generator[int, None, bool]":
        try:
            reading = yield from self._port.measure()
        except SensorError as error:
            self._failed = True
            self._wet_since = None
            return self._gauge.fail(self._now, error.cause)
        self._failed = False
        t, rh = reading.temperature, reading.humidity
        if rh is None or LOW_RAIL_RH < rh < HIGH_RAIL_RH or t > _HOTTEST_C:
            self._wet_since = None
        elif self._wet_since is None:  # a soaked SHT75 reads 0 %, the others 100 %
            self._wet_since = self._now
        return self._gauge.offer(self._now, t, rh, reading.pressure)

    def _back_off(self) -> None:
        if self._failed and self._misses >= _EAGER_MISSES:
            self._pause_s = min(2 * self._pause_s or _FIRST_PAUSE_S, _LONGEST_PAUSE_S)
            self._paused_until = self._now + self._pause_s
        else:
            self._pause_s = 0

    def _needs_drying(self) -> bool:
        if self._wet_since is None or self._now - self._wet_since < _WET_S:
            return False
        if self._gauge.kind == "sht4x":
            return self._port.supply is None  # its heater draws more than a pin can give
        return hasattr(self._port.driver, "heat")

    def _dry(self) -> "Iterator[int]":
        """Nothing is offered until the chip is cool again."""
        self._wet_since = None
        left_ms = _HEAT_AND_COOL_MS
        try:
            for wait_ms in self._port.driver.heat():  # type: ignore[attr-defined]
                left_ms -= wait_ms
                yield wait_ms
        except SensorError:
            # The heater may be on. Measuring resets the chip, or else frees the bus for that.
            for _ in range(2):
                try:
                    yield from self._port.measure()
                except SensorError as error:
                    self._gauge.fail(self._now, error.cause)
        yield left_ms
        yield from self._read()
