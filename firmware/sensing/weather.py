"""The weather's figures, on which the display and the page must agree."""

from humidity import vapour_pressure
from humidity.atmosphere import sea_level_pressure

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.air import Air


def at_sea_level(hpa: float, altitude: int, outdoor_c: "float | None") -> float:
    """The imagined air below is as warm as outdoors, or the standard atmosphere; not the room."""
    t = 15 - 0.0065 * altitude if outdoor_c is None else outdoor_c
    return sea_level_pressure(hpa, altitude, t)


def aired_humidity(indoor: "Air", outdoor: "Air") -> float:
    """Of the outdoor air, once it has the room's temperature."""
    vapour = vapour_pressure(outdoor.temperature, outdoor.humidity)
    return min(100, 100 * vapour / vapour_pressure(indoor.temperature, 100))
