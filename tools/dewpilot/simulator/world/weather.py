"""Hourly weather, packed small, and the air between the hours."""

import binascii
import struct

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

_HOUR = "<hhh"  # hundredths of °C and %RH, tenths of hPa


def pack(hours: "Iterable[tuple[float, float, float]]") -> str:
    packed = (
        struct.pack(_HOUR, round(100 * t), round(100 * rh), round(10 * p)) for t, rh, p in hours
    )
    return binascii.b2a_base64(b"".join(packed)).decode()


class Weather:
    """A sequence of (°C, %RH, hPa) by the hour. After its end it begins again."""

    def __init__(self, packed: str) -> None:
        self._packed = binascii.a2b_base64(packed)
        self._hour = -1

    def __len__(self) -> int:
        return len(self._packed) // 6

    def __getitem__(self, hour: int) -> "tuple[float, float, float]":
        t, rh, p = struct.unpack_from(_HOUR, self._packed, 6 * (hour % len(self)))
        return t / 100, rh / 100, p / 10

    def at(self, hours: float) -> "tuple[float, float, float]":
        hour = int(hours)
        if hour != self._hour:
            self._hour, self._ends = hour, self[hour] + self[hour + 1]
        t0, rh0, p0, t1, rh1, p1 = self._ends
        share = hours - hour
        return t0 + share * (t1 - t0), rh0 + share * (rh1 - rh0), p0 + share * (p1 - p0)
