"""What the SHT3x and the SHT4x share: an address, and words that each carry a CRC."""

from . import I2CSensor, SensorError, check_length, check_sum, in_range
from .crc import crc8


def word(frame: "bytes | bytearray", start: int) -> int:
    check_sum(crc8(frame[start : start + 2]), frame[start + 2])
    return frame[start] << 8 | frame[start + 1]


def unpack(frame: "bytes | bytearray") -> "tuple[float, float]":
    """°C, and humidity as a share of the full scale, which the two chips define differently."""
    check_length(frame, 6)
    t = -45 + 175 * word(frame, 0) / 65535
    return in_range(t, -40, 125, "°C"), word(frame, 3) / 65535


class Sensirion(I2CSensor):
    def _identify(self, count: int, name: str) -> None:
        """Read an answer that only one family gives: the other's frames would pass the CRC."""
        try:
            answer = self._i2c.readfrom(self.address, count)
        except OSError as error:
            if self._explain(error).cause == "no_answer":
                raise SensorError("wrong_chip", f"a chip answers, but not as an {name} does")
            raise
        word(answer, 0)
