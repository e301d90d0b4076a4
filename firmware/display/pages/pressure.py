"""This page shows the sea-level pressure, its change in three hours, and the day's curve."""

from firmware.air import station_pressure
from firmware.logbook.trends import pressure_change
from firmware.sensing.weather import INHG_PER_HPA, STEADY_HPA, at_sea_level

from .. import curves
from ..canvas import LEFT, RIGHT, WIDTH
from ..fonts import medium, small
from ..layout import heading
from ..sprites import width
from ..view import number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..canvas import Canvas
    from ..sprites import Sprite
    from ..view import View

_CHART_ROWS = 20


def draw(canvas: "Canvas", view: "View", part: int) -> int:
    say, unit = view.say, view.settings.pressure_unit
    scale, decimals = (INHG_PER_HPA, 2) if unit == "inHg" else (1, 1)
    outdoor = view.outdoor.air if view.outdoor else None
    hpa = station_pressure(view.indoor.air, outdoor)
    change, chart = view.from_history(_recorded)

    shown = None
    if hpa is not None:
        outdoor_c = outdoor.temperature if outdoor else None
        shown = scale * at_sea_level(hpa, view.settings.altitude_m, outdoor_c)
    digits = number(shown, decimals)
    value_y, trend_y = (14, 31) if canvas.tall else (9, 23)
    # Until the altitude is given, the figure is only the pressure where the sensor is.
    title = say("sea_level" if view.settings.altitude_m else "pressure")
    if canvas.tall:
        heading(canvas, title)
    else:
        canvas.text(0, 0, title)
    canvas.text(0, value_y, digits, medium)
    canvas.text(width(digits, medium) + 4, value_y + 5, unit)

    if hpa is None or change is None:
        canvas.text(0, trend_y, say("no_trend"))
    else:
        word, arrow = ("rising", "↗") if change > 0 else ("falling", "↘")
        if abs(change) < STEADY_HPA:
            word, arrow = "steady", "→"
        canvas.text(WIDTH, value_y, arrow, medium, RIGHT)
        canvas.text(0, trend_y, number(scale * change, decimals, signed=True) + " in 3 h")
        canvas.text(WIDTH, trend_y, say(word), small, RIGHT)
    if chart and canvas.tall:
        canvas.place(0, canvas.height - _CHART_ROWS, LEFT, curves.ready, chart)
    return 1


def _recorded(view: "View") -> "tuple[float | None, Sprite | None]":
    """Return the change in three hours, and the day's curve."""
    series = curves.empty_series()
    for age_s, record in curves.last_day(view.status):
        if record.pressure is not None:
            curves.put(series, age_s, record.pressure)
    span = curves.bounds((series,), 6)
    chart = curves.chart((series,), span[0], span[1], WIDTH, _CHART_ROWS) if span else None
    if forecaster := view.status.forecaster:  # It has read the history for this already.
        return forecaster.changes[4], chart
    return pressure_change(view.status.history, view.status.clock), chart
