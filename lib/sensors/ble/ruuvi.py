"""RuuviTag, data format 5."""

import struct

from sensors import check_length

from .broadcast import Broadcast


def read(data: bytes) -> "Broadcast | None":
    if data[0] != 5:
        return None
    check_length(data, 24)
    t, rh, pascals, _, _, _, power = struct.unpack_from(">hHHhhhH", data, 1)
    return Broadcast(  # the end of a value's range means that there is none
        "RuuviTag",
        None if t == -0x8000 else t / 200,
        None if rh == 0xFFFF else rh / 400,
        None,
        None if power >> 5 == 0x7FF else ((power >> 5) + 1600) / 1000,
        None if pascals == 0xFFFF else (pascals + 50_000) / 100,
    )
