"""Sensirion SHT40, SHT41 and SHT45."""

from . import Reading
from .sensirion import Sensirion, unpack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from . import Measurement

_MEASURE = b"\xfd"  # high precision
_RESET = b"\x94"
_READ_SERIAL = b"\x89"
_HEAT = b"\x39"  # 200 mW for 1 s; the chip switches off by itself


def decode(frame: "bytes | bytearray") -> "tuple[float, float]":
    """(°C, %RH) of the chip's six bytes."""
    t, share = unpack(frame)
    return t, max(0.0, min(-6 + 125 * share, 100.0))


class SHT4x(Sensirion):
    ADDRESSES = (0x44, 0x45, 0x46)

    def heat(self) -> "Iterator[int]":
        """Dry the chip with one pulse, of up to 100 mA. Yields the milliseconds to wait.

        Only below 65 °C, and at most once in 20 s.
        """
        try:
            self._command(_HEAT)
            yield 1100
            self._i2c.readfrom(self.address, 6)  # a measurement of the hot chip, not of the air
        except OSError as error:
            raise self._explain(error)

    def _start(self) -> "Iterator[int]":
        yield 2  # from power-up
        self._command(_RESET)
        yield 2
        self._command(_READ_SERIAL)
        yield 10
        self._identify(6, "SHT4x")

    def _convert(self) -> "Measurement":
        self._command(_MEASURE)
        yield 10
        return Reading(*decode(self._i2c.readfrom(self.address, 6)))
