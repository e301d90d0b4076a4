"""Inkbird IBS-TH."""

import struct

from sensors import SensorError, check_length

from .broadcast import Broadcast


def read(data: bytes) -> Broadcast:
    if not data:  # the values are in the scan response
        return Broadcast("Inkbird", None, None)
    check_length(data, 9)
    t, rh, from_probe, crc, battery = struct.unpack_from("<hHBHB", data)
    if crc != _modbus_crc(data[:5]):
        raise SensorError("checksum", "bad checksum")
    # The humidity doesn't belong with a probe's temperature.
    return Broadcast("Inkbird", t / 100, rh / 100 if rh and not from_probe else None, battery)


def _modbus_crc(data: bytes) -> int:
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return crc
