"""Peter Mander's "How to convert relative humidity to absolute humidity", on Bolton's curve."""

import math

from .. import LOWEST_DEW_POINT
from .._ranges import check_rh, check_t
from .curves import bolton


def absolute_humidity(t: float, rh: float) -> float:
    """g/m³."""
    check_rh(rh)
    return bolton(t) * rh * 2.1674 / (273.15 + t)


def dew_point(t: float, rh: float) -> float:
    """°C."""
    check_t(t)
    check_rh(rh)
    share = rh / 100
    if share == 0:
        return LOWEST_DEW_POINT
    h = math.log(share) + 17.67 * t / (243.5 + t)
    return max(LOWEST_DEW_POINT, 243.5 * h / (17.67 - h))
