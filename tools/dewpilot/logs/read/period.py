"""The part of a log that --from and --until choose."""

import argparse
import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from dewpilot.errors import UserError

from .order import KEY, OFFSET, WALL
from .units import Values

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d.*)?")


@dataclass(frozen=True)
class Period:
    """Both ends belong to it. One without an offset is on the log's own clock."""

    first: datetime | None = None
    last: datetime | None = None

    def __bool__(self) -> bool:
        return bool(self.first or self.last)

    def holds(self, rows: Values) -> NDArray[np.bool_]:
        return (_since(self.first, rows, math.inf) >= 0) & (_since(self.last, rows, -math.inf) <= 0)


def _since(end: datetime | None, rows: Values, if_open: float) -> Values:
    if end is None:
        return np.full(len(rows), if_open)
    if end.tzinfo is None:
        return rows[:, WALL] - end.replace(tzinfo=UTC).timestamp()
    if np.isnan(rows[:, OFFSET]).any():
        raise UserError(
            f"{end.isoformat()} has an offset from UTC, and the log's times have none: "
            "leave it out, or add --timezone"
        )
    return rows[:, KEY] - end.timestamp()


def add_period_arguments(parser: argparse.ArgumentParser) -> None:
    form = "2025-07-01 or '2025-07-01 14:30', on the log's clock"
    parser.add_argument("--from", dest="first", metavar="TIME", help=f"begin here: {form}")
    parser.add_argument("--until", dest="last", metavar="TIME", help="end with this day or time")


def chosen_period(args: argparse.Namespace) -> Period:
    first = _time("--from", args.first, timedelta())
    last = _time("--until", args.last, timedelta(days=1, milliseconds=-1))
    if first and last and bool(first.tzinfo) == bool(last.tzinfo) and first > last:
        raise UserError(f"--from {args.first} is after --until {args.last}: swap them")
    return Period(first, last)


def _time(flag: str, text: str | None, into_a_day: timedelta) -> datetime | None:
    if text is None:
        return None
    try:
        if match := _ISO.fullmatch(text.strip()):
            return datetime.fromisoformat(match[0]) + (timedelta() if match[1] else into_a_day)
    except ValueError:
        pass
    raise UserError(f"{flag} {text!r} is no time: write it as 2025-07-01 or '2025-07-01 14:30'")
