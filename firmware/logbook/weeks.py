"""A year of records on flash, in numbered files of a week each. The oldest file goes first."""

import os

from micropython import const

from firmware.board import storage

from . import record
from .unpacking import unpack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

FOLDER = storage.DATA + "/history"

FILE_BYTES = record.SIZE * (1 + 1008)  # just fits four blocks
FILES = 54  # 53 whole weeks, and the one being written
_SPARE_BLOCKS = const(24)  # on a small flash the history ends early, to leave these free


def append(packed: bytes) -> bytes:
    """Returns the records that are left for the next file."""
    path, size = _file_with_room()
    header = b"" if size else record.HEADER
    room = FILE_BYTES - size - len(header)
    storage.append(path, header + packed[:room])
    return packed[room:]


def records(waiting: bytes, last: "int | None") -> "Iterator[record.Record]":
    """Those in the files, and then those that wait to be written."""
    parts: list[tuple[int, int, int]] = []
    wanted = FILES * FILE_BYTES if last is None else last * record.SIZE - len(waiting)
    skipped = max(0, -wanted)
    try:
        for number in reversed(_numbers()):
            if wanted <= 0:
                break
            end = _intact_size(path_of(number))
            start = max(record.SIZE, end - wanted)
            wanted -= max(0, end - start)
            parts.insert(0, (number, start, end))
    except OSError:
        pass
    for number, start, end in parts:
        yield from _read(path_of(number), range(start, end, record.SIZE))
    for offset in range(skipped, len(waiting), record.SIZE):
        yield unpack(waiting, offset)


def path_of(number: int) -> str:
    return f"{FOLDER}/{number:06d}.bin"


def _numbers() -> "list[int]":
    names = [] if storage.size(FOLDER) is None else os.listdir(FOLDER)
    return sorted(int(name[:6]) for name in names if is_file_name(name))


def is_file_name(name: str) -> bool:
    return name[:6].isdigit() and name[6:] == ".bin"


def _intact_size(path: str) -> int:
    """The length of the header and the whole records, or 0 if the file isn't readable as such."""
    try:
        with open(path, "rb") as file:
            if file.read(record.SIZE) == record.HEADER:
                return int(file.seek(0, 2)) // record.SIZE * record.SIZE
    except OSError:
        pass
    return 0


def _read(path: str, offsets: range) -> "Iterator[record.Record]":
    try:
        with open(path, "rb") as file:
            for offset in offsets:
                file.seek(offset)
                yield unpack(file.read(record.SIZE))
    except OSError:
        pass  # dropped since the reader began, or damaged


def _file_with_room() -> "tuple[str, int]":
    """The file to append to, and its size."""
    numbers = _numbers()
    if not numbers:
        return path_of(1), 0
    newest = path_of(numbers[-1])
    size = _intact_size(newest)
    if size < FILE_BYTES and size == storage.size(newest):
        return newest, size
    if len(numbers) >= FILES:
        os.remove(path_of(numbers[0]))
    elif len(numbers) > 1 and os.statvfs("/")[3] < _SPARE_BLOCKS:
        # Make the new file first, so that a flash that stays full costs one old week, not all.
        storage.append(path_of(numbers[-1] + 1), b"")
        os.remove(path_of(numbers[0]))
    return path_of(numbers[-1] + 1), 0
