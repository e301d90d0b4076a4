"""Series on one time axis, for the chart."""

import math

import numpy as np

from dewpilot.charts import plot_airs
from dewpilot.logs.read.order import OFFSET, as_datetime
from dewpilot.logs.read.series import Series, moisture
from dewpilot.logs.read.units import Values


def draw(
    path: str, series: dict[str, Series], fan: Values | None, title: str, note: str = ""
) -> None:
    """`fan` belongs to the first series' times, and the axis is in its first time's zone."""
    first = next(iter(series.values()))
    # A time in the middle of each gap, where that series has no value, breaks its line.
    times = [one.seconds for one in series.values()] + [_gaps(one) for one in series.values()]
    seconds = np.unique(np.concatenate(times))
    airs = {}
    for label, one in series.items():
        air = one.at(seconds)
        airs[label] = air[:, 0], air[:, 1], moisture(air)[:, 1]
    if fan is not None:
        latest = np.searchsorted(first.seconds, seconds, "right") - 1
        beyond = first.gaps_after(first.seconds) | (first.seconds == first.seconds[-1])
        stale = (latest < 0) | (beyond[latest] & (seconds > first.seconds[latest]))
        fan = np.where(stale, math.nan, fan[latest])
    walls = seconds + np.nan_to_num(first.rows[0, OFFSET])
    plot_airs(path, list(map(as_datetime, walls.tolist())), airs, fan, title, note)


def _gaps(series: Series) -> Values:
    steps = np.diff(series.seconds)
    return (series.seconds[:-1] + steps / 2)[series.gaps_after(series.seconds)[:-1]]
