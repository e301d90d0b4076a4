"""What happened and when: faults, resets, changed settings. A line of JSON each, in two files."""

import json
import os

from micropython import const

from firmware.board import storage

from . import serial_line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from firmware.board.clock import Clock

    Event = tuple[int, bool, str, str]  # time, clock_set, code, detail

PATH = storage.DATA + "/events.txt"
OLDER_PATH = storage.DATA + "/events.old.txt"

_HEADER = b"dewpilot events 1\n"
_FILE_BYTES = const(16_000)
_LONGEST_DETAIL = const(120)


class Events:
    def __init__(self, clock: "Clock") -> None:
        self._clock = clock

    def add(self, code: str, detail: str = "") -> None:
        """Print and store an event. One that the flash refuses is only printed."""
        detail = detail[:_LONGEST_DETAIL]
        print(serial_line.EVENT, code, detail)
        line = json.dumps(self._clock.stamp() + (code, detail)).encode() + b"\n"
        try:
            size = storage.size(PATH) or 0
            if size + len(line) > _FILE_BYTES:
                os.rename(PATH, OLDER_PATH)
                size = 0
            storage.append(PATH, line if size else _HEADER + line)
        except OSError:
            pass

    def read(self) -> "Iterator[Event]":
        """Oldest first."""
        for path in (OLDER_PATH, PATH):
            try:
                with open(path, "rb") as file:
                    yield from parse(file)
            except OSError:
                pass


def parse(lines: "Iterable[bytes]") -> "Iterator[Event]":
    """The events in a file's lines; its header and damaged lines are passed over."""
    for line in lines:
        try:
            time, clock_set, code, detail = json.loads(line)
        except (ValueError, TypeError):
            continue
        yield time, clock_set, code, detail
