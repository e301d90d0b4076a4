"""Series on one time axis, for the chart."""

import math

import numpy as np

from dewpilot import arrays
from dewpilot.charts import MOST_READINGS, plot_airs, stretch_s
from dewpilot.logs.read.order import KEY, OFFSET, as_datetime
from dewpilot.logs.read.series import Series
from dewpilot.logs.read.stored import Stored
from dewpilot.logs.read.units import Values


def draw(
    path: str, series: dict[str, Stored], title: str, note: str = "", *, fahrenheit: bool
) -> None:
    """The fan is the first series', and the axis is in its first time's zone."""
    offset_s = float(np.nan_to_num(next(iter(series.values())).ends[0, OFFSET]))
    bands = None
    if max(map(len, series.values())) <= MOST_READINGS:
        seconds, airs, fan = _readings([one.whole() for one in series.values()])
    else:
        seconds, (airs, lows, highs), fan = _means(list(series.values()), offset_s)
        bands = dict(zip(series, zip(lows, highs, strict=True), strict=True))
    times = list(map(as_datetime, (seconds + offset_s).tolist()))
    lines = {label: (t, rh, water) for label, (t, rh, water) in zip(series, airs, strict=True)}
    shares = fan if (fan > 0).any() else None
    plot_airs(path, times, lines, shares, title, note, "fan", bands, fahrenheit)


def label(series: Stored, outdoors: bool) -> str:
    name = series.title.lstrip("_")[:40]  # matplotlib hides a label that starts with _
    return f"outdoor ({name})" if outdoors and not name.lower().startswith("out") else name


def _drawn(airs: Values) -> Values:
    """Three rows: °C, % and g/m³."""
    t, rh, _ = airs.T
    return np.array([t, rh, arrays.absolute_humidity(t, rh)])


def _readings(series: list[Series]) -> tuple[Values, Values, Values]:
    # A time in the middle of each gap, where that series has no value, breaks its line.
    times = [one.seconds for one in series] + [_gaps(one) for one in series]
    seconds, first = np.unique(np.concatenate(times)), series[0]
    latest = np.searchsorted(first.seconds, seconds, "right") - 1
    beyond = first.gaps_after(first.seconds) | (first.seconds == first.seconds[-1])
    stale = (latest < 0) | (beyond[latest] & (seconds > first.seconds[latest]))
    fan = np.where(stale, math.nan, first.fan[latest])
    return seconds, np.array([_drawn(one.at(seconds)) for one in series]), fan


def _gaps(series: Series) -> Values:
    steps = np.diff(series.seconds)
    return (series.seconds[:-1] + steps / 2)[series.gaps_after(series.seconds)[:-1]]


def _means(series: list[Stored], offset_s: float) -> tuple[Values, Values, Values]:
    """The middle of each stretch of time; each air's mean, lowest and highest; the fan's share."""
    ends = np.concatenate([one.ends[:, KEY] for one in series]) + offset_s
    width_s = stretch_s(float(np.ptp(ends)))
    first, last = int(ends.min() // width_s), int(ends.max() // width_s)
    seconds = (np.arange(first, last + 1) + 0.5) * width_s - offset_s
    found = []
    for one in series:
        sums, counts = np.zeros((2, len(seconds), 4))
        lows, highs = np.full((2, len(seconds), 4), math.nan)
        for part in one.parts():
            stretches = ((part.seconds + offset_s) // width_s).astype(int) - first
            values = np.column_stack([*_drawn(part.airs), part.fan])
            np.add.at(sums, stretches, np.nan_to_num(values))
            np.add.at(counts, stretches, np.isfinite(values))
            np.fmin.at(lows, stretches, values)
            np.fmax.at(highs, stretches, values)
        figures = np.array([(sums / np.where(counts, counts, math.nan)).T, lows.T, highs.T])
        # A slow sensor has no reading in some stretches, and yet no gap.
        empty = counts[:, 0] == 0
        figures[:, :3, empty] = _drawn(one.at(seconds[empty]))
        latest = np.maximum.accumulate(np.where(empty, 0, np.arange(len(seconds))))
        bridged = empty & np.isfinite(figures[0, 0]) & (counts[:, 3] == 0)
        figures[0, 3, bridged] = figures[0, 3, latest[bridged]]
        found.append(figures)
    return seconds, np.stack(found, 1)[:, :, :3], found[0][0, 3]
