"""The sizes of the events and the history, by which a loss shows. In memory only at a save.

A stock is the events' thinnings, bytes, older bytes and damaged lines; then the number and size
of the first and last history file, and of each between them that isn't full.
"""

import os

from micropython import const

from firmware.board import storage

from . import events, record, weeks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

THINNED = b"thinned "  # the events' second line counts how often, so that it isn't taken for loss

_MOST_FILES = const(100)


def take(before: "list[int]", found: "list[tuple[str, str]]") -> "list[int]":
    """Compare the files with the last stock, and return the new one."""
    stock = [thinnings(), storage.size(events.PATH) or 0, storage.size(events.OLDER_PATH) or 0, 0]
    if before and stock[0] <= before[0]:
        stock[3] = before[3]
        if gone := max(0, before[1] - stock[1]) + max(0, before[2] - stock[2]):
            found.append(("lost", f"{gone} bytes are gone from the events"))
    sizes = history_sizes()
    if gone := _records_gone({before[i]: before[i + 1] for i in range(4, len(before), 2)}, sizes):
        found.append(("lost", f"{gone} records are gone from the history"))
    numbers = _span(sizes)
    for number in numbers:
        if sizes.get(number) != weeks.FILE_BYTES or number in (numbers[0], numbers[-1]):
            stock += (number, sizes.get(number, 0))
    return stock


def thinnings() -> int:
    if not storage.size(events.PATH):
        return 0
    with open(events.PATH, "rb") as file:
        words = file.read(len(events.HEADER) + 20).split()
    return int(words[4]) if words[3:4] == [THINNED[:-1]] and b"".join(words[4:5]).isdigit() else 0


def _span(sizes: "dict[int, int]") -> range:
    return range(max(min(sizes), max(sizes) - _MOST_FILES), max(sizes) + 1) if sizes else range(0)


def history_sizes() -> "dict[int, int]":
    entries: Any = () if storage.size(weeks.FOLDER) is None else os.ilistdir(weeks.FOLDER)
    return {int(entry[0][:6]): entry[3] for entry in entries if weeks.is_file_name(entry[0])}


def _records_gone(before: "dict[int, int]", sizes: "dict[int, int]") -> int:
    numbers = _span(before)
    if numbers and sizes:  # each new file may have taken the place of the oldest
        begun = max(sizes) - numbers[-1]
        begun += len(numbers) >= weeks.FILES and sizes[max(sizes)] == weeks.FILE_BYTES
        numbers = numbers[max(0, min(begun, min(sizes) - numbers[0])) :]
    return sum(
        max(0, _records(before.get(number, weeks.FILE_BYTES)) - _records(sizes.get(number, 0)))
        for number in numbers
    )


def _records(size: int) -> int:
    return max(0, size // record.SIZE - 1)
