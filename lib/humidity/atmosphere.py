"""Height and pressure. An altitude is metres above the sea, -500 to 9000; t is °C and rh is %."""

from . import STANDARD_PRESSURE, dew_point
from ._ranges import check, check_p, check_t


def cloud_base(t: float, rh: float) -> float:
    """Metres above the ground at which rising air makes cumulus: Espy's rule of thumb."""
    return 125 * (t - dew_point(t, rh))


def pressure_at_altitude(altitude: float, sea_level: float = STANDARD_PRESSURE) -> float:
    """hPa in the standard atmosphere, from the hPa at sea level."""
    _check_altitude(altitude)
    check_p(sea_level, "sea_level")
    share: float = (1 - 2.25577e-5 * altitude) ** 5.25588
    return sea_level * share


def sea_level_pressure(p: float, altitude: float, t: float) -> float:
    """hPa as weather reports give it, from a station's p and t, at 6.5 K less per km."""
    check_p(p)
    _check_altitude(altitude)
    check_t(t)
    gain: float = (1 + 0.0065 * altitude / (t + 273.15)) ** 5.257
    return p * gain


def _check_altitude(altitude: float) -> None:
    check("altitude", altitude, -500, 9000, "m")
