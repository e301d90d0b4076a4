"""The web page "Humidity Formulas", whose Tetens curve has 237.7 where Tetens has 237.3.

The page also scales the curve with altitude. That is wrong, and is left out.
"""

import math

from .. import LOWEST_DEW_POINT
from .._ranges import check, check_rh, check_t


def saturation_pressure(t: float) -> float:
    """hPa."""
    check_t(t)
    return _curve(t)


def dew_point(t: float, rh: float) -> float:
    """°C, with the page's rounded constants."""
    check_rh(rh)
    e = saturation_pressure(t) * rh / 100
    if e == 0:
        return LOWEST_DEW_POINT
    ln_e = math.log(e)
    return max(LOWEST_DEW_POINT, (237.7 * ln_e - 430.22) / (19.08 - ln_e))


def rh_from_dew_point(t: float, dew_point: float) -> float:
    """%, for a dew point of -100 °C to t."""
    saturated = saturation_pressure(t)
    check("dew_point", dew_point, LOWEST_DEW_POINT, t, "°C")
    return 100 * (_curve(dew_point) / saturated)


def _curve(t: float) -> float:
    return 6.11 * math.pow(10, 7.5 * t / (237.7 + t))
