"""Sensirion SHT30, SHT31, SHT35 and SHT85."""

from . import Reading
from .sensirion import Sensirion, unpack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from . import Measurement

_MEASURE = b"\x24\x00"  # high repeatability, without stretching the clock
_RESET = b"\x30\xa2"
_READ_STATUS = b"\xf3\x2d"
_HEATER_ON, _HEATER_OFF = b"\x30\x6d", b"\x30\x66"


def decode(frame: "bytes | bytearray") -> "tuple[float, float]":
    """(°C, %RH) of the chip's six bytes."""
    t, share = unpack(frame)
    return t, 100 * share


class SHT3x(Sensirion):
    ADDRESSES = (0x44, 0x45)

    def heat(self) -> "Iterator[int]":
        """Warm the chip by a few degrees for 15 s. Yields the milliseconds to wait."""
        self.forget()  # so that a reset follows, whatever becomes of the second command
        try:
            self._command(_HEATER_ON)
            yield 15_000
            self._command(_HEATER_OFF)
        except OSError as error:
            raise self._explain(error)

    def _start(self) -> "Iterator[int]":
        yield 2  # from power-up
        self._command(_RESET)  # the heater outlasts a restart of the host
        yield 3
        self._command(_READ_STATUS)
        self._identify(3, "SHT3x")
        yield 2  # it needs 1 ms between commands

    def _convert(self) -> "Measurement":
        self._command(_MEASURE)
        yield 17
        return Reading(*decode(self._i2c.readfrom(self.address, 6)))
