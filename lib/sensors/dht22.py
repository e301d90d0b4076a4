"""Aosong DHT22 (AM2302), on one data pin with a 4.7 kΩ pull-up."""

from . import Reading, Sensor, SensorError, check_length, check_sum, in_range

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from machine import Pin

    from . import Measurement

_OLDEST_MS = 45_000


def decode(frame: "bytes | bytearray") -> "tuple[float, float]":
    """(°C, %RH) of the chip's five bytes."""
    check_length(frame, 5)
    check_sum((frame[0] + frame[1] + frame[2] + frame[3]) & 0xFF, frame[4])
    if not any(frame):
        raise SensorError("impossible", "the frame is all zeros")
    tenths = frame[2] << 8 | frame[3]
    if tenths >= 0xC000:  # some parts send two's complement
        tenths -= 0x10000
    elif tenths >= 0x8000:  # others a sign bit, as the datasheet says
        tenths = 0x8000 - tenths
    rh = (frame[0] << 8 | frame[1]) / 10
    return in_range(tenths / 10, -40, 80, "°C"), in_range(rh, 0, 100, "%RH")


class DHT22(Sensor):
    """The chip sends what it measured at the previous read.

    If that is unknown, or more than 45 s ago, the driver reads twice, 2 s apart. Each read blocks
    for 272 ms, inside MicroPython.
    """

    _rest_ms = 2000

    def __init__(self, pin: "Pin") -> None:
        from machine import dht_readinto  # here, so that decode() works without a board

        self._read_into = dht_readinto
        self._pin = pin
        self._frame = bytearray(5)

    def _start(self) -> "Iterator[int]":
        self._measured_at = None
        yield 1000  # it is deaf for a second after power-up

    def _convert(self) -> "Measurement":
        if self._idle_ms() > _OLDEST_MS:
            self._read_into(self._pin, self._frame)
            yield self._rest_ms
        self._read_into(self._pin, self._frame)
        return Reading(*decode(self._frame))
