"""One sensor's readings over time, and the air between them."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .order import FAN, KEY, LONGEST_HOLD_S, OFFSET, WALL
from .units import Values

_MINUTE, _HOUR = 60, 3600
NEIGHBOURS = 5  # steps on each side, to tell a slower pace from a gap


@dataclass(frozen=True)
class Series:
    name: str
    rows: Values  # as in order.py
    airs: Values  # °C, % and hPa for each
    changes_only: bool  # a value stands until the next
    pace_s: float | None = None  # the usual step of the whole, if this is only a part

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
        return self.pace_s or _usual_step(self.seconds)

    @property
    def longest_bridge_s(self) -> float:
        return longest_bridge_s(self.step_s, self.changes_only)

    def gaps_after(self, times: Values) -> NDArray[np.bool_]:
        """Whether a gap follows each of these times. A logger may slow down, to every 2 hours."""
        steps = np.diff(times, append=times[-1])
        around = sliding_window_view(np.pad(steps, NEIGHBOURS, "reflect"), 2 * NEIGHBOURS + 1)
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

    def every(self, step_s: float, start_s: float | None = None) -> "Series":
        """The same air at even steps from the start, in the stretches that have readings."""
        start_s = self.seconds[0] if start_s is None else start_s
        ends = np.append(self.seconds[1:], self.seconds[-1] + 1)
        ends = np.where(ends - self.seconds > self.longest_bridge_s, self.seconds + 1, ends)
        firsts, lasts = (np.ceil((t - start_s) / step_s) for t in (self.seconds, ends))
        counts = (lasts - firsts).astype(int)
        rows = np.repeat(self.rows, counts, axis=0)
        steps = np.repeat(firsts - np.cumsum(counts) + counts, counts) + np.arange(len(rows))
        rows[:, [KEY, WALL]] += (start_s + steps * step_s - rows[:, KEY])[:, np.newaxis]
        return replace(self, rows=rows, airs=np.repeat(self.airs, counts, axis=0))


def _usual_step(seconds: Values) -> float:
    steps = np.diff(seconds)
    return float(np.median(steps[steps > 0])) if steps.any() else _MINUTE


def longest_bridge_s(step_s: float, changes_only: bool) -> float:
    """At a log's usual pace, readings further apart than this have a gap between them."""
    if changes_only:
        return LONGEST_HOLD_S
    return max(30 * _MINUTE, min(3 * step_s, 2 * _HOUR), 1.5 * step_s)
