"""One date or time, in any of the ways that loggers and spreadsheets spell it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo

from .units import is_number, plain, read_number

ORDERS = ("dmy", "mdy", "ymd")

_MONTHS = (
    "jan|ene|gen", "fe[bv]", "mar|mrz|maer|mrt", "a[pbv]r", "ma[iyjg]|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "se[pt]", "o[ckt]t|out", "nov", "d[ei][cz]",
)  # fmt: skip
_ZONES = {
    "z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "mez": 1, "cest": 2,
    "mesz": 2, "eet": 2, "eest": 3, "jst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13,
    "edt": -4, "est": -5, "cdt": -5, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8,
}  # fmt: skip

# Three numbers, the first of which could be a day, a month or a short year.
SHORT_DATE = re.compile(r"(?<![\d:./-])(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d:./])")
_LONG_DATE = re.compile(r"(\d{4})(?:[./年-] ?| )(\d\d?)(?:[./月-] ?| )(\d\d?)[日.]?")
_CLOCK = re.compile(
    r"(?:(上午|下午|午前|午後) ?)?(?<![\d:+])(\d\d?):(\d\d?)(?::(\d\d?(?:[.,]\d+)?)(?::\d{3})?)?"
    r" ?(?:([ap]|vor|nach)\.?(?: ?m\.?)?(?![a-z]))? ?(?:uhr|h\b)?"
)
_DOTTED_CLOCK = re.compile(r"(?<=\d[ _t])(\d\d?)[.h-](\d\d)(?:[.-](\d\d))?$")
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])(\d\d?):?(\d\d)?(?: ?\(?[a-z ]+\)?)?")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:[ t_:-]?(\d\d)(\d\d)?(\d\d)?)?(z?)")
_REGION = re.compile(r"(?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific)(?:/[A-Za-z_]+)+")
_WEEKDAY = re.compile(r"^[a-z]{2,10}\.?,? (?=\d+[./-]\d|\d+\.? [a-z]|[a-z])")


def is_stamp(text: str) -> bool:
    """Whether this is a date or a time of day, and not just a number."""
    if not 4 <= len(text) <= 64 or not re.search(r"\d", text) or is_number(text):
        return False
    return read_clock(text) is not None or any(read_stamp(text, order) for order in ORDERS)


def read_stamp(text: str, order: str) -> datetime | None:
    """A date with or without a time and a zone. `order` matters only for a SHORT_DATE."""
    text = plain(text).strip("'[]")
    try:
        if ":" not in text and (number := read_number(text)[0]) % 1 == 0:
            text = str(int(number))  # a spreadsheet makes 2.0210814E+09 of a date in digits
        if compact := _COMPACT.fullmatch(text):
            year, month, day, hour, minute, second = (int(n or 0) for n in compact.groups()[:6])
            midnight = datetime(year, month, day, tzinfo=read_zone(compact[7]))
            return midnight + _since_midnight(hour, minute, second)
        clock = _CLOCK.search(text) or _CLOCK.search(text := _DOTTED_CLOCK.sub(_with_colons, text))
        before, after = (text[: clock.start()], text[clock.end() :]) if clock else (text, "")
        start = _day_start(before, after, order)
        return start + _clock_time(*clock.groups()) if start and clock else start
    except (ValueError, OverflowError):
        return None


def read_stamps(cells: list[str], order: str) -> list[datetime | None]:
    """read_stamp() for a column, in which few dates and times of day are distinct."""
    halves = [cell.partition(" ")[::2] for cell in cells]
    days = {day: read_stamp(day, order) for day in {day for day, _ in halves if ":" not in day}}
    return [
        day + clock
        if (day := days.get(first)) and (clock := _bare_clock(second))
        else read_stamp(cell, order)
        for cell, (first, second) in zip(cells, halves, strict=True)
    ]


@lru_cache(maxsize=4096)
def _bare_clock(text: str) -> timedelta | None:
    return read_clock(text) if _CLOCK.fullmatch(text.lower()) else None


def read_clock(text: str) -> timedelta | None:
    """A time of day alone, with or without a zone."""
    text = plain(text)
    clock = _CLOCK.match(text)
    if not clock or (clock.end() < len(text) and not read_zone(text[clock.end() :])):
        return None
    try:
        return _clock_time(*clock.groups())
    except ValueError:
        return None


def read_zone(text: str) -> tzinfo | None:
    text = text.strip(" ()")
    if text in _ZONES:
        return timezone(timedelta(hours=_ZONES[text]))
    match = _OFFSET.fullmatch(text)
    if not match or int(match[2]) > 14:
        return None
    offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
    return timezone(-offset if match[1] == "-" else offset)


def zone_in(text: str) -> tzinfo | None:
    """The zone that a column's name gives, as in `Date Time, GMT-08:00`."""
    if region := _REGION.search(text):
        with suppress(KeyError, ValueError, OSError):
            return ZoneInfo(region[0])
    # CST is Chicago's or China's, but in CST/CDT it still says that the offset changes.
    names = "|".join(name for name in [*_ZONES, "cst"] if len(name) > 1)
    pattern = rf"(?<![a-z])(?:(?:utc|gmt) ?[-+]\d\d?(?::?\d\d)?|(?:{names})(?![a-z]| ?\d))"
    zones = {read_zone(found) for found in re.findall(pattern, plain(text))}
    return zones.pop() if len(zones) == 1 else None


def short_date(first: str, second: str, third: str, order: str) -> date | None:
    parts = dict(zip(order, (first, second, third), strict=True))
    try:
        return date(_full_year(parts["y"]), int(parts["m"]), int(parts["d"]))
    except ValueError:
        return None


def _full_year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 70 else 1900)
    if len(digits) != 4:
        raise ValueError(digits)
    return int(digits)


def _with_colons(match: re.Match[str]) -> str:
    return ":".join(filter(None, match.groups()))


@lru_cache(maxsize=4096)
def _clock_time(half: str, hour: str, minute: str, second: str, suffix: str) -> timedelta:
    hours = int(hour)
    if (half or suffix) and hours <= 12:
        hours = hours % 12 + (12 if suffix in ("p", "nach") or half in ("下午", "午後") else 0)
    return _since_midnight(hours, int(minute), float((second or "0").replace(",", ".")))


def _since_midnight(hour: int, minute: int, second: float) -> timedelta:
    if hour > 24 or minute > 59 or second >= 61 or (hour == 24 and minute):
        raise ValueError("no such time")
    return timedelta(0, 3600 * hour + 60 * minute + second)


@lru_cache(maxsize=1024)
def _day_start(before: str, after: str, order: str) -> datetime | None:
    """Midnight, from what stands on either side of the time of day."""
    zone = read_zone(after)
    if late_year := re.fullmatch(r" ?([a-z]+ )?(\d{4})", after):  # as Unix's `date` prints it
        zone, after = read_zone(late_year[1] or ""), late_year[2]
    elif zone or (before and re.fullmatch(r" ?[a-z]{3,4}", after)):  # a zone, known or not
        after = ""
    text = re.sub(r"(?:(?<=\d)t| at| um)$", "", f"{before} {after}".strip(" ,;_-"))
    day = next(filter(None, _read_date(text, order)), None)
    return datetime(day.year, day.month, day.day, tzinfo=zone) if day else None


def _read_date(text: str, order: str) -> Iterator[date | None]:
    for candidate in (text, _WEEKDAY.sub("", text)):
        if match := _LONG_DATE.fullmatch(candidate):
            yield short_date(match[1], match[2], match[3], "ymd")
        elif match := SHORT_DATE.fullmatch(candidate.rstrip(".")):
            yield short_date(match[1], match[3], match[4], order)
        elif match := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", candidate):
            yield short_date(match[1], match[2], match[3], "ymd")
        else:
            yield _date_in_words(candidate)


def _date_in_words(text: str) -> date | None:
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|\bde\b", "", text)
    words, digits = re.findall("[a-z]+", text), re.findall(r"\d+", text)
    if len(words) != 1 or len(digits) != 2:
        return None
    for month, pattern in enumerate(_MONTHS, 1):
        if re.match(pattern, words[0]):
            order = "ymd" if len(digits[0]) == 4 else "dmy"
            return short_date(digits[0], str(month), digits[1], order)
    return None
