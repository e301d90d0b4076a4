"""Error against cost, drawn."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from .accuracy import TARGETS

if TYPE_CHECKING:
    from . import Row

_PANELS = ("saturation_pressure", "dew_point", "absolute_humidity", "wet_bulb")
_TIER_COLOUR, _PEER_COLOUR = "#0b62a4", "#666666"
_LINE_HEIGHT = 0.048  # of a label, as a share of the panel's height


def draw(rows: Sequence["Row"], path: Path) -> None:
    figure = Figure(figsize=(9, 7), layout="constrained")
    figure.suptitle("Worst error in the everyday range, against cost: lower left is better")
    figure.supxlabel(
        "heap bytes per call, 64-bit MicroPython      * dew points above 0 °C only", size=10
    )
    for axes, quantity in zip(figure.subplots(2, 2).flat, _PANELS, strict=True):
        axes.set(title=quantity, ylabel=TARGETS[quantity].unit, xscale="log", yscale="log")
        _draw_panel(axes, [row for row in rows if row.quantity == quantity])
    figure.savefig(path, dpi=90)


def _draw_panel(axes: Axes, rows: Sequence["Row"]) -> None:
    heaps, errors = [row.cost.heap for row in rows], [row.errors[0] for row in rows]
    axes.set(xlim=(min(heaps) / 1.3, max(heaps) * 3), ylim=(min(errors) / 1.8, max(errors) * 2.5))
    axes.grid(alpha=0.25)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FormatStrFormatter("%g"))
        axis.set_minor_formatter(NullFormatter())
    to_panel = axes.transScale + axes.transLimits
    labelled: list[tuple[float, float]] = []
    for row in sorted(rows, key=lambda row: row.errors[0]):
        ours = row.source in ("lean", "precise")
        colour = _TIER_COLOUR if ours else _PEER_COLOUR
        spot = (row.cost.heap, row.errors[0])
        axes.plot(*spot, "D" if ours else "o", color=colour, markersize=7 if ours else 4)
        x, y = to_panel.transform(spot)
        # A label moves up past those beside it.
        y = max(
            [y]
            + [other_y + _LINE_HEIGHT for other_x, other_y in labelled if abs(other_x - x) < 0.2]
        )
        labelled.append((x, y))
        axes.annotate(
            row.label,
            spot,
            (x + 0.025, y),
            textcoords="axes fraction",
            va="center",
            size=9,
            color=colour,
            weight="bold" if ours else "normal",
        )
