"""Reads the records that record.py packs."""

import struct

from firmware.control.reasons import CODES

from .record import CLOCK_SET, HEADER, LAYOUT, SIZE, Record

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator


def unpack(data: bytes, offset: int = 0) -> Record:
    time, t_in, rh_in, t_out, rh_out, hpa, flags, code = struct.unpack_from(LAYOUT, data, offset)
    # littlefs has no checksum over a file's content: what no sensor gives is damage, and a gap.
    indoors, outdoors = _possible(t_in, rh_in), _possible(t_out, rh_out)
    return Record(
        time,
        flags >= CLOCK_SET,
        t_in / 100 if indoors else None,
        rh_in / 100 if indoors else None,
        t_out / 100 if outdoors else None,
        rh_out / 100 if outdoors else None,
        hpa / 10 if 3000 <= hpa <= 11000 else None,
        flags % CLOCK_SET / 100,
        CODES[code] if code < len(CODES) else "unknown",
    )


def unpack_file(content: bytes) -> "Iterator[Record]":
    """The records of a whole file. Raises ValueError if it is damaged or of another version."""
    if content and not content.startswith(HEADER):
        raise ValueError("not a history file of version 1")
    return (unpack(content, offset) for offset in range(SIZE, len(content) - SIZE + 1, SIZE))


def _possible(t: int, rh: int) -> bool:
    return -6000 <= t <= 10000 and 0 <= rh <= 10000
