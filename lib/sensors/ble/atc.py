"""Xiaomi's thermometers with ATC's firmware, or with pvvx's in its own format."""

import struct

from sensors import SensorError

from .broadcast import Broadcast


def read(data: bytes) -> "Broadcast | None":
    if len(data) == 13:
        t, rh, battery, millivolts = struct.unpack_from(">hBBH", data, 6)
        return Broadcast("ATC", t / 10, rh, battery, millivolts / 1000)
    if len(data) == 15:
        t, rh, millivolts, battery = struct.unpack_from("<hHHB", data, 6)
        return Broadcast("pvvx", t / 100, rh / 100, battery, millivolts / 1000)
    if len(data) in (8, 11):
        raise SensorError("wrong_key", "this encrypted format is not read: set it to BTHome")
    return None  # the service's number is a standard one, which others use too
