"""Aosong AHT20, also sold as the AHT21, AHT25 and DHT20."""

from . import I2CSensor, Reading, SensorError, check_length, check_sum, in_range
from .crc import crc8

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from . import Measurement

_MEASURE = b"\xac\x33\x00"
_CALIBRATE = b"\xbe\x08\x00"
_RESET = b"\xba"
_BUSY, _CALIBRATED = 0x80, 0x08


def decode(frame: "bytes | bytearray") -> "tuple[float, float]":
    """(°C, %RH) of the chip's seven bytes."""
    check_length(frame, 7)
    check_sum(crc8(frame[:6]), frame[6])
    if frame[0] & _BUSY or not frame[0] & _CALIBRATED:
        raise SensorError("not_ready", "the chip is busy, or has not loaded its calibration")
    rh_counts = frame[1] << 12 | frame[2] << 4 | frame[3] >> 4
    t_counts = (frame[3] & 15) << 16 | frame[4] << 8 | frame[5]
    return in_range(200 * t_counts / 1048576 - 50, -40, 85, "°C"), 100 * rh_counts / 1048576


class AHT20(I2CSensor):
    ADDRESSES = (0x38,)
    _rest_ms = 2000  # keeps its self-heating under 0.1 K

    def _start(self) -> "Iterator[int]":
        yield 100  # from power-up
        self._command(_RESET)
        yield 21
        if not self._status() & _CALIBRATED:
            self._command(_CALIBRATE)
            yield 11

    def _convert(self) -> "Measurement":
        self._command(_MEASURE)
        for wait_ms in (80, 20, 50):
            yield wait_ms
            if not self._status() & _BUSY:
                break
        return Reading(*decode(self._i2c.readfrom(self.address, 7)))

    def _status(self) -> int:
        return self._i2c.readfrom(self.address, 1)[0]
