"""The DS3231 clock chip: registers 00 to 12, without the alarms' logic."""

from ..timeline import SECOND
from ..wires import I2CChip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..timeline import Timeline

_REGISTERS = 0x13
_CONTROL = 0x0E
_STATUS = 0x0F
_STOPPED = 0x80
_DAY_S = 86400


def _from_bcd(byte: int) -> int:
    return (byte >> 4) * 10 + (byte & 15)


def _to_bcd(value: int) -> int:
    return value // 10 * 16 + value % 10


def _days_in(month: int, year: int) -> int:
    if month == 2:
        return 28 if year % 4 else 29  # the chip knows no other rule
    return 30 if month in (4, 6, 9, 11) else 31


class DS3231(I2CChip):
    """It counts in 24-hour mode, through the board's power cuts. A new one has never been set."""

    address = 0x68

    def __init__(self, timeline: "Timeline") -> None:
        self._timeline = timeline
        self.lose_battery()

    def lose_battery(self) -> None:
        """Return to the power-on state: 2000-01-01, and the oscillator-stop flag set."""
        self.registers = bytearray(_REGISTERS)
        self.registers[3:6] = b"\x01\x01\x01"
        self.registers[_CONTROL] = 0x1C
        self.registers[_STATUS] = _STOPPED | 0x08
        self._pointer = 0
        self._counted_to_us = self._timeline.now_us

    def write(self, data: bytes) -> bool:
        self._count()
        if data:
            self._pointer = data[0] % _REGISTERS
        for byte in data[1:]:
            if self._pointer == 0:  # writing the seconds restarts the divider
                self._counted_to_us = self._timeline.now_us
            elif self._pointer == _STATUS:  # the flags can be cleared, but not set
                byte &= self.registers[_STATUS] | 0x08
            self.registers[self._next()] = byte
        return True

    def read(self, count: int) -> bytes:
        self._count()
        return bytes(self.registers[self._next()] for _ in range(count))

    def _next(self) -> int:
        index = self._pointer
        self._pointer = (index + 1) % _REGISTERS
        return index

    def _count(self) -> None:
        elapsed_s = (self._timeline.now_us - self._counted_to_us) // SECOND
        if not elapsed_s:
            return
        self._counted_to_us += elapsed_s * SECOND
        second, minute, hour, weekday, day, month, year = map(_from_bcd, self.registers[:7])
        days, rest_s = divmod(hour * 3600 + minute * 60 + second + elapsed_s, _DAY_S)
        weekday = (weekday - 1 + days) % 7 + 1
        day += days
        while day > _days_in(month, year):
            day -= _days_in(month, year)
            month, year = (1, (year + 1) % 100) if month == 12 else (month + 1, year)
        now = (rest_s % 60, rest_s // 60 % 60, rest_s // 3600, weekday, day, month, year)
        self.registers[:7] = bytes(map(_to_bcd, now))
