"""Today's minima and maxima, or those of the last 24 hours while the clock is unset."""

from firmware.logbook.record import PERIOD_S

from .. import past
from ..canvas import RIGHT, WIDTH
from ..extremes import widen
from ..fonts import bold, small
from ..layout import heading
from ..view import UNKNOWN, percent

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..canvas import Canvas
    from ..view import View

_DAY_S = 86400
_MIN_X = 84


def draw(canvas: "Canvas", view: "View", part: int) -> int:
    local = view.status.clock.local()
    spans = dict(view.from_history(_recorded, None if local is None else local // _DAY_S))
    for name, span in view.extremes.items():
        widen(spans, name, span[0], span[2])
        widen(spans, name, span[1], span[3])
    heading(canvas, view.say("last_day" if local is None else "today"), "max")
    canvas.text(_MIN_X, 0, "min", small, RIGHT)
    parts = 1 if canvas.tall else len(view.air_sensors)
    sensors = view.air_sensors if canvas.tall else (view.air_sensors[part % parts],)
    y = (14 if view.outdoor else 26) if canvas.tall else 13
    for sensor in sensors:
        canvas.text(0, y, view.say(sensor.place))
        found = spans.get(sensor.place)
        for index, x in enumerate((_MIN_X, WIDTH)):
            canvas.text(x, y, view.degrees(found[index]) + "°" if found else UNKNOWN, bold, RIGHT)
            canvas.text(x, y + 10, percent(found[2 + index]) if found else UNKNOWN, bold, RIGHT)
        y += 27
    if len(sensors) > 1:
        canvas.rule(36)
    return parts


def _recorded(view: "View", day: "int | None") -> "dict[str, list[float]]":
    """What the history adds, such as the hours before a restart."""
    local = view.status.clock.local()
    # A record is dated at its end: the first of the day is mostly yesterday's.
    oldest_s = _DAY_S if local is None else local % _DAY_S - PERIOD_S
    spans: dict[str, list[float]] = {}
    for age_s, record in past.last_day(view.status):
        if age_s <= oldest_s:
            if record.t_in is not None:
                widen(spans, "indoor", record.t_in, record.rh_in)
            if record.t_out is not None:
                widen(spans, "outdoor", record.t_out, record.rh_out)
    return spans
