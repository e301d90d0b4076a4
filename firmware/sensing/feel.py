"""How warm the air feels, for the display and the page."""

from humidity.comfort import heat_index

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.air import Air

_COOLEST_C = 20  # in cooler air, humidity adds no heat
_HIGHEST_INDEX_C = 58  # the end of the weather service's table, past which its formula runs wild


def feels_like(air: "Air") -> "float | None":
    if air.temperature < _COOLEST_C:
        return air.temperature
    if air.temperature > _HIGHEST_INDEX_C:
        return None
    index = heat_index(air.temperature, air.humidity)
    return index if index <= _HIGHEST_INDEX_C else None
