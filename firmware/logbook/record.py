"""The format of the history's files: a header, then 16 bytes for every ten minutes."""

import struct
from collections import namedtuple

from firmware.control.reasons import CODES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

PERIOD_S = 600
SIZE = 16
HEADER = b"dewpilot hist 1\n"  # as long as a record; it ends in the format's version

_LAYOUT = "<IhhhhhBB"
_SCALES = (100, 100, 100, 100, 10)  # hundredths of °C and %RH, tenths of hPa
_NO_VALUE = -32768
_CLOCK_SET = 0x80  # shares a byte with the fan's percentage

# time: the period's end in Unix seconds, or in seconds of uptime if not clock_set.
# The readings are the period's means, or None. fan is the share of it that the fan ran.
Record = namedtuple(
    "Record",
    ("time", "clock_set", "t_in", "rh_in", "t_out", "rh_out", "pressure", "fan", "reason"),
)


def pack(record: Record) -> bytes:
    readings = [
        _NO_VALUE if record[2 + index] is None else round(record[2 + index] * scale)
        for index, scale in enumerate(_SCALES)
    ]
    flags = round(100 * record.fan) | (_CLOCK_SET if record.clock_set else 0)
    return struct.pack(_LAYOUT, record.time, *(readings + [flags, CODES.index(record.reason)]))


def unpack(data: bytes, offset: int = 0) -> Record:
    time, t_in, rh_in, t_out, rh_out, hpa, flags, code = struct.unpack_from(_LAYOUT, data, offset)
    # littlefs has no checksum over a file's content: what no sensor gives is damage, and a gap.
    indoors, outdoors = _possible(t_in, rh_in), _possible(t_out, rh_out)
    return Record(
        time,
        flags >= _CLOCK_SET,
        t_in / 100 if indoors else None,
        rh_in / 100 if indoors else None,
        t_out / 100 if outdoors else None,
        rh_out / 100 if outdoors else None,
        hpa / 10 if 3000 <= hpa <= 11000 else None,
        flags % _CLOCK_SET / 100,
        CODES[code] if code < len(CODES) else "unknown",
    )


def unpack_file(content: bytes) -> "Iterator[Record]":
    """The records of a whole file. Raises ValueError if it is damaged or of another version."""
    if content and not content.startswith(HEADER):
        raise ValueError("not a history file of version 1")
    return (unpack(content, offset) for offset in range(SIZE, len(content) - SIZE + 1, SIZE))


def _possible(t: int, rh: int) -> bool:
    return -6000 <= t <= 10000 and 0 <= rh <= 10000
