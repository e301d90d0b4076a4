"""Sensirion SHT75 (and SHT1x, SHT71), on two pins that are not I²C. DATA needs a 10 kΩ pull-up."""

import time

from . import Reading, Sensor, SensorError, check_length, check_sum, in_range
from .crc import crc8

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterator

    from machine import Pin

    from . import Measurement

_MEASURE_T, _MEASURE_RH, _WRITE_STATUS, _RESET = 0x03, 0x05, 0x06, 0x1E
_HEATER = 0x04
_SETTLE_US = 10  # for DATA to rise on a long cable
# The temperature of zero counts by supply voltage.
_ZERO_C = ((2.5, -39.4), (3.0, -39.6), (3.5, -39.7), (4.0, -39.8), (5.0, -40.1))


def decode(frame: "bytes | bytearray", supply_v: float = 3.3) -> "tuple[float, float]":
    """(°C, %RH) of the three bytes that answer command 03 and the three that answer 05."""
    check_length(frame, 6)
    counts = in_range(_word(_MEASURE_T, frame, 0), 1, 16382, "counts")  # not at a rail
    t = in_range(_zero_c(supply_v) + 0.01 * counts, -40, 124, "°C")
    counts = in_range(_word(_MEASURE_RH, frame, 3), 0, 4095, "counts")
    rh = -2.0468 + counts * (0.0367 - 1.5955e-6 * counts) + (t - 25) * (0.01 + 0.00008 * counts)
    return t, 100.0 if rh > 99 else max(rh, 0.0)


def _word(command: int, frame: "bytes | bytearray", start: int) -> int:
    high, low, sent = frame[start : start + 3]
    crc = crc8(bytes((command, high, low)), 0)
    check_sum(sum((crc >> bit & 1) << (7 - bit) for bit in range(8)), sent)  # sent in reverse
    return high << 8 | low


def _zero_c(supply_v: float) -> float:
    if not 2.4 <= supply_v <= 5.5:
        raise ValueError(f"supply_v must be 2.4 to 5.5, got {supply_v}")
    index = 1
    while index < len(_ZERO_C) - 1 and supply_v > _ZERO_C[index][0]:
        index += 1
    (low_v, low_c), (high_v, high_c) = _ZERO_C[index - 1 : index + 1]
    return low_c + (high_c - low_c) * (supply_v - low_v) / (high_v - low_v)


class SHT75(Sensor):
    _rest_ms = 3600  # active a tenth of the time, which keeps its self-heating under 0.1 K

    def __init__(self, data: "Pin", clock: "Pin", supply_v: float = 3.3) -> None:
        _zero_c(supply_v)
        self._data = data
        self._clock = clock
        self._supply_v = supply_v

    def heat(self) -> "Iterator[int]":
        """Warm the chip by 5 to 10 K for 15 s. Yields the milliseconds to wait."""
        self.forget()  # so that a reset follows, whatever becomes of the second command
        self._command(_WRITE_STATUS)
        self._send(_HEATER)
        yield 15_000
        self._command(_WRITE_STATUS)
        self._send(0)

    def _start(self) -> "Iterator[int]":
        self._data.init(self._data.OPEN_DRAIN, self._data.PULL_UP, value=1)
        self._clock.init(self._clock.OUT, value=0)
        yield 12  # from power-up
        for _ in range(9):  # ends any transfer that was left half done
            self._pulse(1)
        self._command(_RESET)
        yield 12

    def _convert(self) -> "Measurement":
        frame = yield from self._fetch(_MEASURE_T, 320)
        frame += yield from self._fetch(_MEASURE_RH, 80)
        return Reading(*decode(frame, self._supply_v))

    def _fetch(self, command: int, longest_ms: int) -> "Generator[int, None, bytes]":
        self._command(command)
        for wait_ms in (longest_ms, 50):
            yield wait_ms
            if not self._data.value():
                return bytes((self._receive(True), self._receive(True), self._receive(False)))
        raise SensorError("not_ready", "the measurement never ended")

    def _command(self, command: int) -> None:
        data, clock = self._data, self._clock
        for pin, level in ((clock, 1), (data, 0), (clock, 0), (clock, 1), (data, 1), (clock, 0)):
            pin.value(level)
            time.sleep_us(_SETTLE_US)
        self._send(command)

    def _send(self, byte: int) -> None:
        for bit in range(7, -1, -1):
            self._pulse(byte >> bit & 1)
        if self._pulse(1):
            raise SensorError("no_answer", "no answer: check the wires and the supply")
        time.sleep_us(_SETTLE_US)
        if not self._data.value():
            raise SensorError("bus_stuck", "DATA stays low: check for a short, and the pull-up")

    def _receive(self, more: bool) -> int:
        byte = 0
        for _ in range(8):
            byte = byte << 1 | self._pulse(1)
        self._pulse(0 if more else 1)
        self._data.value(1)
        return byte

    def _pulse(self, level: int) -> int:
        """One clock with DATA pulled low (0) or let go (1). Returns what was on the line."""
        self._data.value(level)
        time.sleep_us(_SETTLE_US)
        self._clock.value(1)
        seen = self._data.value()
        self._clock.value(0)
        return seen
