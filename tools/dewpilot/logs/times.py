"""Which columns hold the time, and how to read them."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import partial
from itertools import pairwise
from statistics import median

from dewpilot.errors import UserError

from .columns import find_column
from .names import find_name, is_time_name, meaning, squeezed
from .options import Options
from .stamps import ORDERS, SHORT_DATE, read_clock, read_stamp, short_date, zone_in
from .table import Block, Table
from .units import is_number, numbers, plain, read_number

# Stands in where a log has no year, as in a typical weather year. It is no leap year.
NOMINAL_START = datetime(2001, 1, 1)
_UNIX_START = datetime(1970, 1, 1, tzinfo=UTC)
_SPREADSHEET_START = datetime(1899, 12, 30)

_PARTS = (
    "year|yyyy|yy|yr|jahr",
    "month|mm|mo|mon|monat",
    "day|dd|dy|tag",
    "hour|hh|hr|stunde",
    "minute|min|mi|mm|mn",
    "second|sec|ss|sekunde",
)
_ELAPSED = (
    ("hours?|hourofyear|hoy|stunden?|(?:time|zeit|elapsed)(?:h|hours)", 3600),
    ("(?:elapsed|time|zeit)?(?:minutes|minuten)|(?:time|zeit|elapsed)min", 60),
    ("(?:elapsed|up)?(?:time|zeit)?(?:s|secs?|seconds|sekunden)", 1),
    ("(?:elapsed|up)?(?:time|zeit)?(?:ms|millis|milliseconds)", 0.001),
)
_ORDER_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True)
class TimeColumns:
    indexes: tuple[int, ...]
    read: Callable[..., datetime | None]  # of one cell from each
    how: str = ""  # for the summary
    zone: tzinfo | None = None  # of times that name none
    iso: bool = False

    def times(self, block: Block) -> list[datetime | None]:
        columns = [block.column(index) for index in self.indexes]
        if self.iso:
            try:
                return list(map(datetime.fromisoformat, columns[0]))
            except ValueError:
                pass
        return list(map(self.read, *columns))


def find_time(table: Table, options: Options, taken: set[int]) -> TimeColumns | None:
    """`taken` are the columns of readings."""
    named = [find_column(table, wanted, f"{options.prefix}time") for wanted in options.time]
    free = named or sorted(
        (index for index in range(table.width) if index not in taken),
        key=lambda index: not is_time_name(table.names[index]),
    )
    cells = {index: _some(table.sample.column(index)) for index in free}
    cells = {index: some for index, some in cells.items() if some}
    found = (
        (None if named else _from_parts(table, dated=any(map(_has_dates, cells.values()))))
        or _from_text(table, options, cells)
        or _from_numbers(table, cells, bool(named))
    )
    if found is None:
        if named:
            raise UserError(f"{table.name}: {table.title_of(named[0])} holds no dates or times")
        return _own_clock(table)
    stated = zone_in(" ".join(table.names[index] for index in found.indexes))
    return replace(found, zone=options.zone or stated or _zone_above(table))


def _some(cells: list[str]) -> list[str]:
    filled = [cell.strip() for cell in cells if cell.strip()]
    return filled[:: len(filled) // 20 + 1]


def _mostly(results: Iterable[object]) -> bool:
    found = [result is not None and result is not False for result in results]
    return 2 * sum(found) > len(found)


def _has_dates(cells: list[str]) -> bool:
    return _mostly(any(read_stamp(cell, order) for order in ORDERS) for cell in cells)


def _own_clock(table: Table) -> TimeColumns | None:
    """A time column that is empty at first, as a board's is until its clock is set."""
    indexes = find_name(table.names, "time")
    if indexes and not _some(table.sample.column(indexes[0])):
        return TimeColumns((indexes[0],), partial(read_stamp, order="ymd"), iso=True)
    return None


def _from_text(table: Table, options: Options, cells: dict[int, list[str]]) -> TimeColumns | None:
    dates = [
        index
        for index, some in cells.items()
        if _has_dates(some)
        and (is_time_name(table.names[index]) or _is_marked(some) or options.time)
    ]
    clocks = [index for index, some in cells.items() if _mostly(map(read_clock, some))]
    if not dates:
        return None
    # Of several, the one that changes: the others say when the log began or was saved.
    index = max(dates, key=lambda i: (len(set(cells[i])) > 1, ":" in cells[i][0]))
    some = cells[index]
    order, how = (
        _date_order(table, options, index) if SHORT_DATE.search("\n".join(some)) else ("dmy", "")
    )
    stamps = [stamp for cell in some if (stamp := read_stamp(cell, order))]
    if all(stamp.hour == stamp.minute == 0 for stamp in stamps):
        if clocks:
            clock = min(clocks, key=lambda other: abs(other - index - 0.5))
            return TimeColumns((index, clock), partial(_date_and_clock, order), how)
        for other in find_name(table.names, f"{_PARTS[3]}|time|zeit|uhrzeit|hhmm|horautc"):
            if other != index and (seconds := _clock_scale(cells.get(other, []))) is not None:
                return TimeColumns((index, other), partial(_date_and_number, order, seconds), how)
    iso = all(re.match(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d", cell) for cell in some)
    return TimeColumns((index,), partial(read_stamp, order=order), how, iso=iso)


def _is_marked(cells: list[str]) -> bool:
    """Not digits alone, which may as well be a serial number."""
    return not is_number(cells[0]) or len(cells[0]) > 10


def _date_and_clock(order: str, day: str, clock: str) -> datetime | None:
    return read_stamp(f"{day.strip().removesuffix(' 00:00:00')} {clock.strip()}", order)


def _clock_scale(cells: list[str]) -> int | None:
    """Seconds to one unit of a numeric time of day; 0 for HHMM."""
    values = numbers([cell.removesuffix(" UTC") for cell in cells])
    if not len(values) or not 0 <= values.max() <= 2400:
        return None
    if values.max() < 1 and values.max() > 0:
        return 86_400
    return 0 if values.max() > 24 or len(cells[0]) >= 4 else 3600


def _date_and_number(order: str, seconds: int, day: str, clock: str) -> datetime | None:
    midnight, value = read_stamp(day, order), read_number(clock.removesuffix(" UTC"))[0]
    if midnight is None or not 0 <= value <= 2400:
        return None
    since = value * seconds if seconds else value // 100 * 3600 + value % 100 * 60
    return midnight + timedelta(seconds=round(since))


def _date_order(table: Table, options: Options, index: int) -> tuple[str, str]:
    """Day, month or year first, from every date in the log."""
    if options.date_order:
        return options.date_order, _ORDER_WORDS[options.date_order]
    spelled: set[tuple[str, str, str, str]] = set()
    for block in table.blocks():
        spelled.update(SHORT_DATE.findall("\n".join(block.column(index))))
    read = {order: {s: short_date(s[0], s[2], s[3], order) for s in spelled} for order in ORDERS}
    real = sorted(s for s in spelled if any(read[order][s] for order in ORDERS))
    days = {order: [day for s in real if (day := read[order][s])] for order in ORDERS}
    spans = {o: (max(d) - min(d)).days for o, d in days.items() if d and len(d) == len(real)}
    if not spans:
        raise UserError(
            f"{table.name}: some dates in {table.title_of(index)} have the day first, and some "
            "the month: mend them, or choose with --day-first or --month-first"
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
        raise UserError(
            f"{table.name}: {written} could be {meant}, and no date settles it: add {flags}"
        )
    return orders[0], _ORDER_WORDS[orders[0]]


def _in_words(day: date | None) -> str:
    return f"{day.day} {day:%B %Y}" if day else ""


def _order_in(name: str) -> str:
    """From a name such as `Time (dd/mm/yyyy)`."""
    match = re.search(r"([dtmyj])\1*[./-]([dtm])\2*[./-]([dtyj])\3", plain(name))
    return "".join(match.groups()).replace("t", "d").replace("j", "y") if match else ""


def _from_parts(table: Table, dated: bool) -> TimeColumns | None:
    indexes: list[int] = []
    for pattern in _PARTS:
        fitting = [index for index in find_name(table.names, pattern) if index not in indexes]
        if not fitting or not _mostly(c.isdigit() for c in _some(table.sample.column(fitting[0]))):
            break
        indexes.append(fitting[0])
    if len(indexes) < 3 or (dated and not table.is_epw):
        return None
    if not table.is_epw:
        return TimeColumns(tuple(indexes), _join_parts)
    years = {year for block in table.blocks() for year in block.column(0) if year.isdigit()}
    year = years.pop() if len(years) == 1 else str(NOMINAL_START.year)

    def epw_time(month: str, day: str, hour: str) -> datetime | None:
        end = _join_parts(year, month, day, hour)  # its hours are 1 to 24
        return end and end - timedelta(hours=1)

    return TimeColumns((1, 2, 3), epw_time, f"an EPW file, as the year {year}")


def _join_parts(*cells: str) -> datetime | None:
    try:
        year, month, day, hour, minute, second = (*map(int, cells), 0, 0, 0)[:6]
        if not (0 <= hour <= 24 and 0 <= minute <= 60):
            return None
        midnight = datetime(year + 2000 * (year < 100), month, day)
        return midnight + timedelta(hours=hour, minutes=minute, seconds=second)
    except (ValueError, OverflowError):
        return None


def _from_numbers(table: Table, cells: dict[int, list[str]], named: bool) -> TimeColumns | None:
    """A count from some start: Unix time, a spreadsheet's days, or the time since switching on."""
    middles = {}
    for index, some in cells.items():
        values = [value for value in numbers(some).tolist() if not math.isnan(value)]
        if 2 * len(values) > len(some) and not meaning(table.names[index]).unit:
            middles[index] = median(values)
    elapsed = {
        index: seconds
        for pattern, seconds in _ELAPSED
        for index in find_name(table.names, pattern)
        if index in middles
    }
    for index, middle in middles.items():
        name = table.names[index]
        timely = named or is_time_name(name) or squeezed(name) == "t"
        for scale in (1, 1e-3, 1e-6, 1e-9):
            if 6e8 < middle * scale < 4e9 and (timely or (not name and index == 0)):
                return TimeColumns((index,), partial(_count, _UNIX_START, scale), "Unix time")
        if timely and 25_569 < middle < 60_000 and index not in elapsed:
            days = numbers(cells[index])
            if days.max() - days.min() < 3 * len(table.sample.rows):
                return _spreadsheet_days(table, index, cells)
    if _own_clock(table):
        return None
    for index, seconds in elapsed.items():
        how = f"counted from {NOMINAL_START.date()}, as the log has no dates"
        return TimeColumns((index,), partial(_count, NOMINAL_START, seconds), how)
    return None


def _spreadsheet_days(table: Table, index: int, cells: dict[int, list[str]]) -> TimeColumns:
    how = "a spreadsheet's day numbers"
    for other, some in cells.items():
        is_share = _clock_scale(some) == 86_400 and is_time_name(table.names[other])
        if other != index and (is_share or _mostly(map(read_clock, some))):
            return TimeColumns((index, other), _day_number_and_clock, how)
    return TimeColumns((index,), partial(_count, _SPREADSHEET_START, 86_400), how)


def _day_number_and_clock(day: str, clock: str) -> datetime | None:
    midnight, since = _count(_SPREADSHEET_START, 86_400, day), read_clock(clock)
    if midnight is None:
        return None
    return _count(midnight, 86_400, clock) if since is None else midnight + since


def _count(start: datetime, seconds: float, cell: str) -> datetime | None:
    try:
        elapsed = float(cell.replace(",", ".")) * seconds
        return start + timedelta(0, round(elapsed, 3 if seconds <= 1 else 0))
    except (ValueError, OverflowError):
        return None


def _zone_above(table: Table) -> tzinfo | None:
    """The offset from a small table above the header, as Open-Meteo writes it."""
    rows = table.dialect.split_all(table.top)
    for names, values in pairwise(rows):
        for index in find_name(names[: len(values)], "utcoffsetseconds"):
            seconds = read_number(values[index])[0]
            if abs(seconds) <= 14 * 3600:
                return timezone(timedelta(seconds=seconds))
    return None
