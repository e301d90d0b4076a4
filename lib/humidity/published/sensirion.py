"""Sensirion's application note "Humidity at a Glance" (2008), on the Magnus curve."""

import math

from .. import LOWEST_DEW_POINT, STANDARD_PRESSURE, _below_boiling
from .._ranges import check_rh, check_t
from .curves import magnus


def saturation_pressure(t: float) -> float:
    """hPa."""
    return magnus(t)


def vapour_pressure(t: float, rh: float) -> float:
    """hPa."""
    check_rh(rh)
    return rh / 100 * magnus(t)


def rh_at(t: float, rh: float, new_t: float) -> float:
    """% of the same air at new_t. Above 100, the rest condenses."""
    check_t(t)
    check_rh(rh)
    check_t(new_t, "new_t")
    return rh * math.exp(4283.78 * (t - new_t) / ((243.12 + t) * (243.12 + new_t)))


def dew_point(t: float, rh: float) -> float:
    """°C."""
    check_t(t)
    check_rh(rh)
    if rh == 0:
        return LOWEST_DEW_POINT
    h = (math.log10(rh) - 2) / 0.4343 + 17.62 * t / (243.12 + t)
    return max(LOWEST_DEW_POINT, 243.12 * h / (17.62 - h))


def absolute_humidity(t: float, rh: float) -> float:
    """g/m³."""
    return 216.7 * vapour_pressure(t, rh) / (273.15 + t)


def mixing_ratio(t: float, rh: float, p: float = STANDARD_PRESSURE) -> float:
    """g per kg of dry air."""
    e = _below_boiling(vapour_pressure(t, rh), rh, p)
    return 622 * e / (p - e)


def humidex(t: float, rh: float) -> float:
    """°C. The note calls it the heat index, and loses a factor of 6.112 that is restored here."""
    return t + (vapour_pressure(t, rh) - 10) * (5 / 9)
