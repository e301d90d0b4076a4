"""Each sensor's series on disk, and in memory a part at a time: for pictures and replays."""

import math
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dewpilot.errors import UserError

from .order import AIRS, KEY, OFFSET, WALL, airs_of, as_datetime, in_time_order
from .period import Period
from .reader import ABSENT, Log
from .shelf import PART, Shelf
from .timeline import NEIGHBOURS, Series, longest_bridge_s
from .times import no_time
from .units import Values

_WIDTH = AIRS + 3
_MARGIN = 2 * NEIGHBOURS  # rows beyond a part, by which its edges are judged as any other row
_CHANGES_AT_A_TIME = 64  # each may become a day of rows


@dataclass(frozen=True, eq=False)
class Stored:
    """A Series of any length."""

    name: str
    title: str
    changes_only: bool
    shelf: Shelf

    def __len__(self) -> int:
        return len(self.shelf)

    @cached_property
    def ends(self) -> Values:
        """The first row and the last."""
        return np.vstack([self.shelf.rows(0, 1), self.shelf.rows(len(self) - 1, len(self))])

    @property
    def has_zone(self) -> bool:
        return bool(np.isfinite(self.ends[:, OFFSET]).any())

    @cached_property
    def step_s(self) -> float:
        return self.shelf.median_step_s() or 60

    @property
    def longest_bridge_s(self) -> float:
        return longest_bridge_s(self.step_s, self.changes_only)

    def whole(self) -> Series:
        return replace(self._series(self.shelf.rows(0, len(self))), pace_s=None)

    def parts(self) -> Iterator[Series]:
        return map(self._series, self.shelf.parts())

    def with_rows(self, parts: Iterable[Values]) -> "Stored":
        shelf = Shelf(self.shelf.file, _WIDTH)
        for rows in parts:
            shelf.add(rows)
        return replace(self, shelf=shelf)

    def within(self, period: Period) -> "Stored":
        if not period:
            return self
        return self.with_rows(rows[period.holds(rows)] for rows in self.shelf.parts())

    def at(self, seconds: Values, longest_bridge_s: float | None = None) -> Values:
        """As Series.at()."""
        found = np.full((len(seconds), 3), math.nan)
        known = self._known
        parts = np.maximum(np.searchsorted(known.part_keys, seconds, "right") - 1, 0)
        for part in np.unique(parts).tolist():
            around = self._series(known.rows(part * PART - _MARGIN, (part + 1) * PART + _MARGIN))
            found[parts == part] = around.at(seconds[parts == part], longest_bridge_s)
        return found

    def every(self, step_s: float) -> "Stored":
        """The same air at even steps, in the stretches that have readings."""

        def parts() -> Iterator[Values]:
            for start in range(0, len(self), _CHANGES_AT_A_TIME):
                rows = self.shelf.rows(start, start + _CHANGES_AT_A_TIME + 1)
                even = self._series(rows).every(step_s, self.ends[0, KEY])
                next_part_s = rows[-1, KEY] if len(rows) > _CHANGES_AT_A_TIME else math.inf
                yield np.hstack([even.rows, even.airs])[even.seconds < next_part_s]

        return self.with_rows(parts())

    @cached_property
    def _known(self) -> Shelf:
        """Without the failed reads; in a log of changes, they end the value before."""
        if self.changes_only:
            return self.shelf
        return self.with_rows(rows[_is_read(rows)] for rows in self.shelf.parts()).shelf

    def _series(self, rows: Values) -> Series:
        return Series(self.name, rows[:, :AIRS], rows[:, AIRS:], self.changes_only, self.step_s)


@contextmanager
def stored(log: Log) -> Iterator[list[Stored]]:
    """Each sensor that has a reading."""
    if log.time is None:
        raise UserError(f"{log.name}: {no_time(log.table, log.options)}")
    with tempfile.TemporaryFile() as file:
        changes_only = log.layout.shape == "long"
        every = [Stored(s.name, s.title, changes_only, Shelf(file, _WIDTH)) for s in log.sensors]
        untimed = 0
        for rows in in_time_order(log):
            timed = ~np.isnan(rows[:, WALL])
            untimed += len(rows) - int(timed.sum())
            for one, airs in zip(every, airs_of(rows).swapaxes(0, 1), strict=True):
                own = timed & (airs[:, 0] != ABSENT)
                airs = np.where(airs[own] == ABSENT, math.nan, airs[own])
                one.shelf.add(np.hstack([rows[own, :AIRS], airs]))
        if untimed:
            log.notes.append(f"left out: {untimed:,} rows that have no time")
        found = [
            replace(one, shelf=one._known) if _is_slower(log, one) else one
            for one in every
            if any(_is_read(rows).any() for rows in one.shelf.parts())
        ]
        if not found:
            raise UserError(f"{log.name} has no row with a time, a temperature and a humidity")
        yield found


def in_period(log: Log, series: list[Stored], period: Period) -> list[Stored]:
    """What each has of the period, if anything."""
    found = [part for one in series if len(part := one.within(period))]
    if not found:
        walls = np.concatenate([one.ends[:, WALL] for one in series])
        span = (f"{as_datetime(wall):%Y-%m-%d %H:%M}" for wall in (walls.min(), walls.max()))
        raise UserError(
            f"{log.name} has no readings in the time that --from and --until leave: "
            f"it runs from {' to '.join(span)}"
        )
    return found


def _is_read(rows: Values) -> np.ndarray:
    return np.asarray(np.isfinite(rows[:, AIRS : AIRS + 2]).all(1))


def _is_slower(log: Log, one: Stored) -> bool:
    """Whether a sensor shares its table with a quicker one, so that its empty cells are no gaps."""
    if log.layout.shape != "wide" or log.table.is_own or len(one._known) <= NEIGHBOURS:
        return False
    return (one._known.median_step_s() or 60) > 1.5 * one.step_s
