"""Whether 01/02/03 has the day, the month or the year first."""

import re
from datetime import date
from itertools import pairwise

from dewpilot.errors import UserError

from .options import AmbiguousError, Options
from .stamps import ORDERS, SHORT_DATE, short_date
from .table import Table
from .units import plain

# Only a cell's first, for a time of day may be written 10.05.00 too.
_FIRST_DATE = re.compile(r"(?m)^(?![^\d\n]*\d{4}).*?" + SHORT_DATE.pattern)
_ISO_DATE = re.compile(r"(?m)^(\d{4})-(\d\d)-(\d\d)")
_ORDER_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def date_order(table: Table, options: Options, index: int) -> tuple[str, str]:
    """Day, month or year first, from every date in the log."""
    # In a workbook, dates as text may begin far below those that it has converted.
    if not (table.source.sheet or any(map(_FIRST_DATE.match, table.sample.column(index)))):
        return "dmy", ""
    spelled: set[tuple[str, str, str, str]] = set()
    converted: dict[tuple[str, str, str], None] = {}  # in the file's order
    for block in table.blocks():
        text = "\n".join(block.column(index))
        spelled.update(_FIRST_DATE.findall(text))
        converted |= dict.fromkeys(_ISO_DATE.findall(text))
    if not spelled:
        return "dmy", ""
    _check_not_swapped(table, index, spelled, [(int(y), int(m), int(d)) for y, m, d in converted])
    if options.date_order:
        return options.date_order, _ORDER_WORDS[options.date_order]
    read = {order: {s: short_date(s[0], s[2], s[3], order) for s in spelled} for order in ORDERS}
    real = sorted(s for s in spelled if any(read[order][s] for order in ORDERS))
    days = {order: [day for s in real if (day := read[order][s])] for order in ORDERS}
    spans = {o: (max(d) - min(d)).days for o, d in days.items() if d and len(d) == len(real)}
    if not spans:
        raise AmbiguousError(
            f"{table.name}: some dates in {table.title_of(index)} have the day first, and some "
            "the month: correct them, or choose with --day-first or --month-first"
        )
    marks = {s[1] for s in real}
    if "ymd" in spans and len(spans) > 1:
        others = min(span for order, span in spans.items() if order != "ymd")
        if 20 * spans["ymd"] < others:  # else the log would leap a year each midnight
            spans = {"ymd": 0}
        elif spans["ymd"] > others or "-" not in marks:
            del spans["ymd"]
    if len(spans) > 1:
        usual = _order_in(table.names[index]) or ("dmy" if marks == {"."} else "")
        if usual in spans and spans[usual] <= 2 * min(spans.values()):
            spans = {usual: 0}
    orders = list(spans)
    if any(days[order] != days[orders[0]] for order in orders):
        first = next(s for s in real if len({read[order][s] for order in orders}) > 1)
        meant = " or ".join(_in_words(read[order][first]) for order in orders)
        flags = " or ".join("--" + _ORDER_WORDS[order].replace(" ", "-") for order in orders)
        written = first[1].join((first[0], first[2], first[3]))
        raise AmbiguousError(
            f"{table.name}: {written} could be {meant}, and no date settles it: add {flags}"
        )
    return orders[0], _ORDER_WORDS[orders[0]]


def _check_not_swapped(
    table: Table,
    index: int,
    spelled: set[tuple[str, str, str, str]],
    converted: list[tuple[int, int, int]],
) -> None:
    """A spreadsheet of another country makes 3 May of 05/03, and leaves 13/03 as text."""
    left_as_text = all(max(int(s[0]), int(s[2])) > 12 for s in spelled)
    if not left_as_text or any(day > 12 for _, _, day in converted):
        return
    as_read = [372 * year + 31 * month + day for year, month, day in converted]
    swapped = [372 * year + 31 * day + month for year, month, day in converted]
    if _distance(swapped) < _distance(as_read):
        raise UserError(
            f"{table.name}: a spreadsheet has swapped day and month in {table.title_of(index)} "
            "up to each 12th, and left the other dates as text: use the original export"
        )


def _distance(days: list[int]) -> int:
    return sum(abs(second - first) for first, second in pairwise(days))


def _in_words(day: date | None) -> str:
    return f"{day.day} {day:%B %Y}" if day else ""


def _order_in(name: str) -> str:
    """From a name such as `Time (dd/mm/yyyy)`."""
    match = re.search(r"([dtmyj])\1*[./-]([dtm])\2*[./-]([dtyj])\3", plain(name))
    return "".join(match.groups()).replace("t", "d").replace("j", "y") if match else ""
