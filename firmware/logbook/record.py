"""The format of the history's files: a header, then 16 bytes for every ten minutes."""

import struct
from collections import namedtuple

from firmware.control.reasons import CODES

PERIOD_S = 600
SIZE = 16
HEADER = b"dewpilot hist 1\n"  # as long as a record; it ends in the format's version

LAYOUT = "<IhhhhhBB"
_SCALES = (100, 100, 100, 100, 10)  # hundredths of °C and %RH, tenths of hPa
_NO_VALUE = -32768
CLOCK_SET = 0x80  # shares a byte with the fan's percentage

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
    flags = round(100 * record.fan) | (CLOCK_SET if record.clock_set else 0)
    return struct.pack(LAYOUT, record.time, *(readings + [flags, CODES.index(record.reason)]))
