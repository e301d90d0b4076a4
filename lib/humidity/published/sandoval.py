"""S. B. Sandoval's "Absolute Humidity from Relative Humidity" (2021), after Sonntag (1994).

As in the paper, each function takes kelvin (213.15 to 373.15), pascal (25000 to 120000) and
rh (0 to 100 %). Sonntag's first coefficient is -6096.9385, which the paper cuts short.
"""

import math

from .. import LOWEST_DEW_POINT, _below_boiling
from .._ranges import check, check_rh
from .._sonntag import sonntag_water


def rel_to_abs(kelvin: float, pascal: float, rh: float) -> float:
    """kg of vapour per kg of dry air: the mixing ratio, which the paper calls absolute humidity."""
    _, p, e = _air(kelvin, pascal, rh)
    return 0.62198 * e / (p - e)


def rel_to_vol(kelvin: float, pascal: float, rh: float) -> float:
    """g of vapour per m³."""
    t, p, e = _air(kelvin, pascal, rh)
    compressibility = 1 - (70 - t) * p * 1e-8
    return 1e5 * e / (compressibility * 461.525 * kelvin)


def rel_to_dpt(kelvin: float, pascal: float, rh: float) -> float:
    """The dew point, °C."""
    _, p, e = _air(kelvin, pascal, rh)
    first = _temperature(e / (1.0016 + 3.15e-6 * p - 0.074 / p))
    return _temperature(e / _enhancement(first, p, sonntag_water(first)))


def _air(kelvin: float, pascal: float, rh: float) -> tuple[float, float, float]:
    """Check the arguments; return °C, hPa and the vapour's hPa."""
    check("kelvin", kelvin, 213.15, 373.15, "K")
    check("pascal", pascal, 25000, 120000, "Pa")
    check_rh(rh)
    t, p = kelvin - 273.15, pascal / 100
    es = sonntag_water(t)
    return t, p, _below_boiling(rh / 100 * es * _enhancement(t, p, es), rh, p)


def _enhancement(t: float, p: float, es: float) -> float:
    by_vapour = (38 + 173 * math.exp(-t / 43)) * (1 - es / p)
    by_air = (6.39 + 4.28 * math.exp(-t / 107)) * (p / es - 1)
    return 1 + 1e-4 * es / (273 + t) * (by_vapour + by_air)


def _temperature(es: float) -> float:
    """°C at which Sonntag's curve reaches es. The paper's one polynomial fails below 0 °C."""
    if es < 1e-5:
        return LOWEST_DEW_POINT
    y = math.log(es / 6.11213)
    if y >= 0:
        return y * (13.715 + y * (0.84262 + y * (0.019048 + y * 0.0078158)))
    return max(LOWEST_DEW_POINT, y * (13.7204 + y * (0.736631 + y * (0.0332136 + y * 7.78591e-4))))
