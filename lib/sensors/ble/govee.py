"""Govee H5074 and H5075."""

import struct

from sensors import SensorError

from .broadcast import Broadcast

_BEACON = 25  # bytes, which some H5075 join on


def read(data: bytes) -> "Broadcast | None":
    if len(data) == 7:
        t, rh, battery = struct.unpack_from("<hHB", data, 1)
        return Broadcast("Govee H5074", t / 100, rh / 100, battery)
    if len(data) not in (6, 6 + _BEACON):
        return None
    if data[4] >> 7:
        raise SensorError("impossible", "the thermometer reports an error")
    t, rh = divmod(int.from_bytes(data[1:4], "big") & 0x7FFFFF, 1000)
    return Broadcast("Govee H5075", (-t if data[1] >> 7 else t) / 10, rh / 10, data[4])
