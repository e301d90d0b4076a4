"""ThermoPro TP357 and TP357S."""

import struct

from sensors import check_length

from .broadcast import Broadcast


def read(data: bytes) -> Broadcast:
    if not data or data[1:4] == b"\xff\xff\xff":
        return Broadcast("ThermoPro", None, None)
    if len(data) != 7:
        check_length(data, 6)
    t, rh, flags = struct.unpack_from("<hBB", data, 1)
    return Broadcast("ThermoPro", t / 10, rh, 50 * (flags & 3))  # empty, half or full
