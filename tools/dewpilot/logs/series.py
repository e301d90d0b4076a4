"""Whole logs in memory, a series for each sensor: for pictures, replays and weather."""

import math
from dataclasses import dataclass, replace

import numpy as np

import humidity
from dewpilot.errors import UserError

from .names import meaning, place_of, squeezed
from .order import FAN, KEY, LONGEST_HOLD_S, OFFSET, WALL, airs_of, in_time_order
from .reader import ABSENT, Log
from .times import no_time
from .units import Values

_MINUTE, _HOUR = 60, 3600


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
        """The usual time between readings."""
        steps = np.diff(self.seconds)
        return float(np.median(steps[steps > 0])) if steps.any() else _MINUTE

    @property
    def longest_bridge_s(self) -> float:
        """Readings further apart than this have a gap between them."""
        if self.changes_only:
            return LONGEST_HOLD_S
        step = self.step_s
        return max(30 * _MINUTE, min(3 * step, 2 * _HOUR), 1.5 * step)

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
        limit = longest_bridge_s or self.longest_bridge_s
        inside = (since >= 0) & (since <= span) & (span <= limit)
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
        if np.isfinite(airs[own, :2]).all(1).any():
            airs = np.where(airs == ABSENT, math.nan, airs)
            found.append(
                Series(sensor.name, rows[own, : FAN + 1], airs[own], log.layout.shape == "long")
            )
    if not found:
        raise UserError(f"{log.name} has no row with a time, a temperature and a humidity")
    return found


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
    found = np.full((len(airs), 3), math.nan)
    known = np.isfinite(airs[:, :2]).all(1)
    t, rh, p = np.nan_to_num(airs[known], nan=humidity.STANDARD_PRESSURE).T.tolist()
    found[known] = np.reshape(list(map(humidity.moisture, t, rh, p)), (-1, 3))
    return found
