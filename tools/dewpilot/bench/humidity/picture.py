"""Error against cost, drawn."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from .accuracy import TARGETS
from .row import Row

_PANELS = ("saturation_pressure", "dew_point", "absolute_humidity", "wet_bulb")
_TIER_COLOUR, _PEER_COLOUR = "#0b62a4", "#666666"


def draw(rows: Sequence[Row], path: Path) -> None:
    figure = Figure(figsize=(9, 7), layout="constrained")
    figure.suptitle("Worst error in the everyday range, against cost: lower left is better")
    figure.supxlabel(
        "heap bytes per call, 64-bit MicroPython      * dew points above 0 °C only", size=10
    )
    for axes, quantity in zip(figure.subplots(2, 2).flat, _PANELS, strict=True):
        axes.set(title=quantity, ylabel=TARGETS[quantity].unit, xscale="log", yscale="log")
        _draw_panel(axes, [row for row in rows if row.quantity == quantity])
    figure.savefig(path, dpi=90)


def _draw_panel(axes: Axes, rows: Sequence[Row]) -> None:
    heaps, errors = [row.cost.heap for row in rows], [row.errors[0] for row in rows]
    axes.set(xlim=(min(heaps) / 1.3, max(heaps) * 3), ylim=(min(errors) / 1.8, max(errors) * 2.5))
    axes.grid(alpha=0.25)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FormatStrFormatter("%g"))
        axis.set_minor_formatter(NullFormatter())
    places = (axes.transScale + axes.transLimits).transform(list(zip(heaps, errors, strict=True)))
    for row, (x, y) in zip(rows, places, strict=True):
        ours = row.limits is not None
        colour = _TIER_COLOUR if ours else _PEER_COLOUR
        spot = (row.cost.heap, row.errors[0])
        axes.plot(*spot, "D" if ours else "o", color=colour, markersize=7 if ours else 4)
        blocked = any(0 < other[0] - x < 0.2 and abs(other[1] - y) < 0.03 for other in places)
        axes.annotate(
            row.label,
            spot,
            (-7 if blocked else 7, 0),
            textcoords="offset points",
            ha="right" if blocked else "left",
            va="center",
            size=9,
            color=colour,
            weight="bold" if ours else "normal",
        )
