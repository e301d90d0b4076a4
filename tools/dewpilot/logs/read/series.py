"""Whole logs in memory, a series for each sensor: for pictures, replays and weather."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

import humidity
from dewpilot import arrays
from dewpilot.errors import UserError

from .names import meaning, place_of, squeezed
from .order import FAN, KEY, LONGEST_HOLD_S, OFFSET, WALL, airs_of, in_time_order
from .reader import ABSENT, Log
from .times import no_time
from .units import Values

_MINUTE, _HOUR = 60, 3600
_NEIGHBOURS = 5  # steps on each side, to tell a slower pace from a gap


@dataclass(frozen=True)
class Series:
    name: str
    rows: Values  # as in order.py
    airs: Values  # °C, % and hPa for each
    changes_only: bool  # a value stands until the next

    @property
    def seconds(self) -> Values:
        return self.rows[:, KEY]

    @property
    def fan(self) -> Values:
        return self.rows[:, FAN]

    @property
    def has_zone(self) -> bool:
        return bool(np.isfinite(self.rows[:, OFFSET]).any())

    @property
    def step_s(self) -> float:
        """The usual time between rows."""
        return _usual_step(self.seconds)

    @property
    def longest_bridge_s(self) -> float:
        """At the log's usual pace, readings further apart than this have a gap between them."""
        if self.changes_only:
            return LONGEST_HOLD_S
        step = self.step_s
        return max(30 * _MINUTE, min(3 * step, 2 * _HOUR), 1.5 * step)

    def gaps_after(self, times: Values) -> NDArray[np.bool_]:
        """Whether a gap follows each of these times. A logger may slow down, to every 2 hours."""
        steps = np.diff(times, append=times[-1])
        around = sliding_window_view(np.pad(steps, _NEIGHBOURS, "reflect"), 2 * _NEIGHBOURS + 1)
        gaps = steps > self.longest_bridge_s
        pace = np.median(around[gaps], axis=1)
        gaps[gaps] = steps[gaps] > np.minimum(1.5 * pace, 2 * _HOUR)
        return gaps

    def at(self, seconds: Values, longest_bridge_s: float | None = None) -> Values:
        """The air at these times: between two readings, unless a gap parts them; else NaN."""
        found = np.full((len(seconds), 3), math.nan)
        known = np.isfinite(self.airs[:, :2]).all(1) | self.changes_only
        times, airs = self.seconds[known], self.airs[known]
        if not len(times):
            return found
        before = np.maximum(np.searchsorted(times, seconds, "right") - 1, 0)
        after = np.minimum(before + 1, len(times) - 1)
        since, span = seconds - times[before], times[after] - times[before]
        parted = span > longest_bridge_s if longest_bridge_s else self.gaps_after(times)[before]
        inside = (since >= 0) & (since <= span) & ~parted
        share = 0 if self.changes_only else (since / np.where(span > 0, span, 1))[:, np.newaxis]
        between = airs[before] + share * np.nan_to_num(airs[after] - airs[before])
        found[inside] = between[inside]
        # Two loggers never sample at the same moment, so a gap's edges reach a little.
        reach = min(self.step_s / 2, 15 * _MINUTE)
        for edge in (after, before):
            near = ~inside & (np.abs(seconds - times[edge]) <= reach)
            found[near] = airs[edge[near]]
        return found

    def every(self, step_s: float) -> "Series":
        """The same air at even steps, in the stretches that have readings."""
        ends = np.append(self.seconds[1:], self.seconds[-1] + 1)
        ends = np.where(ends - self.seconds > self.longest_bridge_s, self.seconds + 1, ends)
        firsts, lasts = (np.ceil((t - self.seconds[0]) / step_s) for t in (self.seconds, ends))
        counts = (lasts - firsts).astype(int)
        rows = np.repeat(self.rows, counts, axis=0)
        steps = np.repeat(firsts - np.cumsum(counts) + counts, counts) + np.arange(len(rows))
        rows[:, [KEY, WALL]] += (self.seconds[0] + steps * step_s - rows[:, KEY])[:, np.newaxis]
        return replace(self, rows=rows, airs=np.repeat(self.airs, counts, axis=0))


def _usual_step(seconds: Values) -> float:
    steps = np.diff(seconds)
    return float(np.median(steps[steps > 0])) if steps.any() else _MINUTE


def load(log: Log) -> list[Series]:
    """Each sensor that has a reading."""
    if log.time is None:
        raise UserError(f"{log.name}: {no_time(log.table, log.options)}")
    rows = np.concatenate(list(in_time_order(log)))
    timed = ~np.isnan(rows[:, WALL])
    if not timed.all():
        log.notes.append(
            f"left out: {len(rows) - timed.sum():,} rows from before the clock was set"
        )
    found = []
    for sensor, airs in zip(log.sensors, airs_of(rows).swapaxes(0, 1), strict=True):
        own = timed & (airs[:, 0] != ABSENT)
        read = own & np.isfinite(airs[:, :2]).all(1)
        if read.any():
            if _is_slower(log, rows[read, KEY], rows[own, KEY]):
                own = read
            airs = np.where(airs == ABSENT, math.nan, airs)
            found.append(
                Series(sensor.name, rows[own, : FAN + 1], airs[own], log.layout.shape == "long")
            )
    if log.layout.shape == "wide" and found and _is_several(found[0]):
        log.notes.append(
            "most times come with several readings, which are taken as one sensor's: "
            "if a column tells sensors apart, head it 'sensor'"
        )
    if not found:
        raise UserError(f"{log.name} has no row with a time, a temperature and a humidity")
    return found


def _is_several(series: Series) -> bool:
    other_air = np.nan_to_num(np.diff(series.airs[:, :2], axis=0)).any(1)
    return 3 * int((other_air & (np.diff(series.seconds) == 0)).sum()) > len(series.airs)


def _is_slower(log: Log, readings: Values, rows: Values) -> bool:
    """Whether a sensor shares its table with a quicker one, so that its empty cells are no gaps."""
    if log.layout.shape != "wide" or log.table.is_own or len(readings) <= _NEIGHBOURS:
        return False
    return _usual_step(readings) > 1.5 * _usual_step(rows)


def named(series: list[Series], wanted: str, flag: str) -> Series:
    short = squeezed(wanted)
    found = [one for one in series if squeezed(one.name) == short] or [
        one for one in series if short and short in squeezed(one.name)
    ]
    if not found:  # a column's "Außen" became "outdoor"
        found = [one for one in series if one.name == " ".join(meaning(f"rh {wanted}").label)]
    if len(found) != 1:
        raise UserError(f"{flag} {wanted!r}: choose one of the sensors {listed(series)}")
    return found[0]


def listed(series: list[Series]) -> str:
    return ", ".join(repr(one.name) for one in series)


def placed(series: list[Series], place: str) -> list[Series]:
    """Those whose names put them there; first the one that has the place as its name."""
    found = [one for one in series if place_of(one.name) == place]
    return sorted(found, key=lambda one: one.name != place)


def check_zones(indoor: Series, outdoor: Series) -> None:
    if indoor.has_zone != outdoor.has_zone:
        raise UserError(
            "one log's times have a zone and the other's have none, so they can't be matched: "
            "give the missing one with --timezone, such as Europe/Berlin or UTC"
        )


def moisture(airs: Values) -> Values:
    """Dew point, g/m³ and g/kg of each air; NaN in a gap."""
    t, rh, p = airs.T
    return np.column_stack(arrays.moisture(t, rh, np.nan_to_num(p, nan=humidity.STANDARD_PRESSURE)))
