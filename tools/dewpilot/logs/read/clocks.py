"""A time of day in a column of its own: 14:30, 14.30, 1430, 14.5 or a share of the day."""

import re
from collections.abc import Callable, Iterable
from functools import partial

from .stamps import read_clock
from .units import numbers, read_number

CLOCK_DAY = re.compile(r"^(?:1899-12-3[01]|1900-01-01)[ T]")  # a spreadsheet's, for a bare time


def some_of(cells: list[str]) -> list[str]:
    filled = [cell.strip() for cell in cells if cell.strip()]
    return filled[:: len(filled) // 20 + 1]


def mostly(results: Iterable[object]) -> bool:
    found = [result is not None and result is not False for result in results]
    return 2 * sum(found) > len(found)


def clock_speller(cells: list[str], named: bool) -> Callable[[str], str] | None:
    """What turns such a cell into a time of day with colons."""
    as_text = partial(CLOCK_DAY.sub, "")
    if mostly(read_clock(as_text(cell)) for cell in cells):
        return as_text
    if not named:
        return None
    if all(re.fullmatch(r"\d\d?[.h-][0-5]\d(?:[.-]\d\d)?", cell) for cell in cells):
        return partial(re.sub, "[.h-]", ":")
    digits = [cell.removesuffix(" UTC") for cell in cells]
    values = numbers(digits)
    if not mostly((values >= 0).tolist()):
        return None
    largest = float(values[values >= 0].max())
    if largest <= 24 and not any(re.fullmatch(r"\d{4,}", cell) for cell in digits):
        return partial(_spell_seconds, 86_400 if 0 < largest < 1 else 3600)
    return partial(_spell_digits, 6 if largest > 2400 or len(digits[0]) == 6 else 4)


def _spell_seconds(scale: int, cell: str) -> str:
    value = read_number(cell)[0]
    seconds = round(value * scale) if 0 <= value <= 24 else -1
    return f"{seconds // 3600}:{seconds // 60 % 60}:{seconds % 60}" if seconds >= 0 else ""


def _spell_digits(count: int, cell: str) -> str:
    digits = cell.strip().removesuffix(" UTC")
    return ":".join(re.findall("..", digits.zfill(count))) if digits.isdigit() else ""
