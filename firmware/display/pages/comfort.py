"""Feels-like temperature, frost point and cloud base: of the outdoor air, if it is measured."""

from humidity import frost_point
from humidity.atmosphere import cloud_base
from humidity.comfort import heat_index

from ..layout import table
from ..view import UNKNOWN, number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.air import Air

    from ..canvas import Canvas
    from ..view import View

_COOLEST_C = 20  # in cooler air, humidity adds no heat
_HIGHEST_INDEX_C = 58  # the end of the weather service's table, past which its formula runs wild
_FEET_PER_METRE = 3.2808


def draw(canvas: "Canvas", view: "View", part: int) -> int:
    say, sensor = view.say, view.outdoor or view.indoor
    air = sensor.air
    rows = [(say("feels_like"), view.degrees(_feels_like(air) if air else None), view.degree)]
    frost_c = frost_point(air.temperature, air.humidity) if air else None
    if frost_c is not None and frost_c > 0:
        rows.append((say("frost_point"), "", say("no_frost")))
    else:
        rows.append((say("frost_point"), view.degrees(frost_c), view.degree))
    if view.outdoor:
        scale, unit = (_FEET_PER_METRE, "ft") if view.fahrenheit else (1, "m")
        height = UNKNOWN
        if air:
            height = number(50 * round(scale * cloud_base(air.temperature, air.humidity) / 50), 0)
        rows.append((say("cloud_base"), height, unit))
    return table(canvas, say(sensor.place), rows, part)


def _feels_like(air: "Air") -> "float | None":
    if air.temperature < _COOLEST_C:
        return air.temperature
    if air.temperature > _HIGHEST_INDEX_C:
        return None
    index = heat_index(air.temperature, air.humidity)
    return index if index <= _HIGHEST_INDEX_C else None
