"""The picture of one or more airs over time, shared by simulate, plot and replay."""

import warnings
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path

import numpy as np
from matplotlib import dates, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from dewpilot.output import check_picture_path, replacing

Values = NDArray[np.float64]
Series = Sequence[float] | Values

_INK, _MUTED, _GRID = "#1f2933", "#616e7c", "#e4e7eb"
_INDOOR, _OUTDOOR, _FAN = "#d1541a", "#2573b5", "#1a9e77"
_OTHERS = ("#7b52ab", "#b8860b", "#c2407e", "#4d5b68", "#3aa6b9", "#8a9a2b", "#8c564b", "#e58f65")
_PANELS = (("Temperature", "°C"), ("Relative humidity", "%"), ("Water in the air", "g/m³"))
_MOST_POINTS = 2500  # two to a pixel
MOST_READINGS = 4 * _MOST_POINTS  # more are drawn as means
_MOST_SHADED_RUNS = 150  # more would blur into a wash
_LONGEST_PLAIN_DAYS = 45  # beyond this, the daily swing hides the trend
_DAY_S = 86_400


def plot_airs(
    path: str | Path,
    times: Sequence[datetime],
    airs: Mapping[str, tuple[Series, Series, Series]],
    fan: Series | None = None,
    title: str = "",
    note: str = "",
    device: str = "fan",
    bands: Mapping[str, tuple[Values, Values]] | None = None,
    fahrenheit: bool = False,
    aim: tuple[str, Sequence[tuple[float, float]]] | None = None,
) -> None:
    """Draw temperature, RH and g/m³ of each air, and the fan's share (0 to 1) of each time.

    NaN is a gap. A label that starts with "out" is drawn as the outdoor air. `note` is a line of
    small print under the title, and `device` is what the relay runs. Where the values are means,
    `bands` has the lowest and the highest behind them, laid out as the airs are. The values
    are in °C, also where they are to be drawn in °F. `aim` is a panel's unit, and the range that
    is wanted there at each time.
    """
    check_picture_path(path)
    days = np.asarray(dates.date2num([time.replace(tzinfo=None) for time in times]))  # type: ignore[no-untyped-call]
    with rc_context({"font.size": 9.5, "text.parse_math": False, "text.color": _INK}):
        heights = [3, 3, 3] + ([] if fan is None else [1.1])
        figure = Figure(figsize=(11, 0.6 + 0.66 * sum(heights)), dpi=110, layout="constrained")
        panels = figure.subplots(len(heights), sharex=True, height_ratios=heights)
        for index, (name, unit) in enumerate(_PANELS):
            scale, shift = 1.0, 0
            if fahrenheit and unit == "°C":
                unit, scale, shift = "°F", 1.8, 32
            heading = f"{name}, {unit}"
            if aim and aim[0] == unit:
                heading += " (grey: the band to hold)"
                low, high = np.transpose(aim[1])
                panels[index].fill_between(days, low, high, step="post", color=_GRID, linewidth=0)
            _style(panels[index], heading)
            for (label, air), colour in zip(airs.items(), _colours(list(airs)), strict=True):
                values, *edges = (
                    scale * np.asarray(each[index], float) + shift
                    for each in (air, *(bands[label] if bands else ()))
                )
                band = (edges[0], edges[1]) if edges else None
                _draw_line(panels[index], days, values, band, colour, label)
        if fan is not None:
            _draw_fan(panels, days, np.asarray(fan, float), device.capitalize())
        _label_time(panels[-1], days)
        if _is_long(days):
            note = f"{note} Lines are daily means; bands span each day's readings.".strip()
        _add_heading(figure, panels[0], title, note)
        with warnings.catch_warnings(), replacing(Path(path)) as draft:
            warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
            figure.savefig(draft, format=Path(path).suffix[1:].lower(), facecolor="white")


def _colours(labels: list[str]) -> list[str]:
    indoor = iter((_INDOOR, *_OTHERS * len(labels)))
    outdoor = [label for label in labels if label.lower().startswith("out")][:1]
    return [_OUTDOOR if label in outdoor else next(indoor) for label in labels]


def stretch_s(span_s: float) -> float:
    """For whoever has too many readings: the time that each mean may cover."""
    long = span_s > (_LONGEST_PLAIN_DAYS + 2) * _DAY_S
    return _DAY_S if long else max(span_s / _MOST_POINTS, 0.001)


def _is_long(days: Values) -> bool:
    return len(days) > 1 and bool(days[-1] - days[0] > _LONGEST_PLAIN_DAYS)


def _style(panel: Axes, heading: str) -> None:
    panel.set_title(heading, loc="left", fontsize=10, fontweight="bold", pad=4)
    panel.spines[["top", "right", "left"]].set_visible(False)
    panel.spines["bottom"].set_color("#cbd2d9")
    panel.tick_params(colors=_MUTED, length=0, pad=5)
    panel.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    panel.ticklabel_format(axis="y", useOffset=False)
    panel.grid(color=_GRID, linewidth=0.7)
    panel.set_axisbelow(True)


def _binned(days: Values, values: Values, width: float) -> tuple[Values, Values, Values, Values]:
    """The middle, mean, lowest and highest of each stretch of `width` days."""
    bins = np.floor(days / width)
    starts = np.flatnonzero(np.diff(bins, prepend=bins[0] - 1))
    counts = np.add.reduceat(np.isfinite(values).astype(int), starts)
    means = np.add.reduceat(np.nan_to_num(values), starts) / np.where(counts, counts, np.nan)
    lows, highs = np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)
    return (bins[starts] + 0.5) * width, means, lows, highs


def _draw_line(
    panel: Axes,
    days: Values,
    values: Values,
    band: tuple[Values, Values] | None,
    colour: str,
    label: str,
) -> None:
    layer = 2 if colour == _OUTDOOR else 3  # the room is the subject, so it lies on top
    if _is_long(days) or len(days) > MOST_READINGS:
        width = 1.0 if _is_long(days) else max(days[-1] - days[0], 1e-3) / _MOST_POINTS
        lows, highs = band or (values, values)
        band = _binned(days, lows, width)[2], _binned(days, highs, width)[3]
        days, values, _, _ = _binned(days, values, width)
    if band:
        panel.fill_between(days, *band, color=colour, alpha=0.2, linewidth=0, zorder=layer)
    # A reading between two gaps has no line to show it.
    known = np.pad(np.isfinite(values), 1)
    alone = known[1:-1] & ~known[:-2] & ~known[2:]
    panel.plot(days[alone], values[alone], ".", color=colour, markersize=3, zorder=layer)
    width = 1.1 if colour == _OUTDOOR else 1.6
    panel.plot(days, values, color=colour, linewidth=width, label=label, zorder=layer)


def _draw_fan(panels: Sequence[Axes], days: Values, fan: Values, name: str) -> None:
    panel = panels[-1]
    edges = np.flatnonzero(np.diff((fan >= 0.5).astype(int), prepend=0, append=0))
    if _is_long(days) or len(edges) > 2 * _MOST_SHADED_RUNS:
        _style(panel, f"{name}, hours a day")
        middles, shares, _, _ = _binned(days, fan, 1.0)
        panel.bar(middles, 24 * shares, width=1 if _is_long(days) else 0.9, color=_FAN)
        panel.set_yticks([0, 12, 24])
        panel.set_ylim(0, 24)
        return
    panel.fill_between(days, fan, step="post", color=_FAN, linewidth=0)
    panel.set_ylim(0, 1)
    if np.sum(fan >= 0.5) < np.sum(fan > 0) / 2:  # most runs are shorter than a row
        _style(panel, f"{name}, % of the time")
        panel.set_yticks([0, 0.5, 1], ["0", "50", "100"])
        return
    _style(panel, name)
    panel.set_yticks([0, 1], ["off", "on"])
    for start, end in days[np.minimum(edges, len(days) - 1)].reshape(-1, 2):
        for other in panels[:-1]:
            other.axvspan(start, end, color=_FAN, alpha=0.1, linewidth=0, zorder=1)


def _label_time(panel: Axes, days: Values) -> None:
    locator = dates.AutoDateLocator(minticks=5, maxticks=13)  # type: ignore[no-untyped-call]
    formatter = dates.ConciseDateFormatter(locator)  # type: ignore[no-untyped-call]
    formatter.formats = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%H:%M:%S"]
    formatter.zero_formats = ["", "%Y", "%d %b", "%d %b", "%H:%M", "%H:%M"]
    formatter.offset_formats = ["", "%Y", "%Y", "%b %Y", "%d %b %Y", "%d %b %Y"]
    panel.xaxis.set_major_locator(locator)
    panel.xaxis.set_major_formatter(formatter)
    if len(days):
        margin = 0 if days[-1] > days[0] else 1 / 24
        panel.set_xlim(days[0] - margin, days[-1] + margin)


def _add_heading(figure: Figure, top: Axes, title: str, note: str) -> None:
    handles, labels = top.get_legend_handles_labels()
    beside = len(labels) <= 3 and sum(map(len, labels)) < 60
    legend = top.legend(
        handles,
        labels,
        loc="lower right" if beside else "upper left",
        bbox_to_anchor=(1, 0.98) if beside else (1.01, 1),
        ncols=len(labels) if beside else 1,
        frameon=False,
        borderaxespad=0,
        borderpad=0.2,
    )
    for line in legend.get_lines():
        line.set_linewidth(3)
    inches = 0.1 + 0.3 * bool(title) + 0.22 * bool(note)
    height = figure.get_figheight()
    figure.set_layout_engine("constrained", rect=(0.008, 0.008, 0.98, 0.992 - inches / height))
    figure.text(0.012, 1 - 0.12 / height, title, fontsize=14, fontweight="bold", va="top")
    figure.text(0.012, 1 - (inches - 0.2) / height, note, color=_MUTED, va="top")
