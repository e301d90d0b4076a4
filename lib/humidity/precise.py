"""The precise tier: moist air as a real gas, with its enhancement factor and compressibility.

Names, units and ranges are the lean tier's, and all but saturation_pressure() take p.
"""

import math

from . import (
    _DRY_HEAT,
    _ICE,
    _VAPOUR_HEAT,
    _WATER,
    LOWEST_DEW_POINT,
    STANDARD_PRESSURE,
    _below_boiling,
)
from . import dew_point as _lean_dew_point
from . import frost_point as _lean_frost_point
from . import vapour_pressure as _lean_vapour_pressure
from . import wet_bulb as _lean_wet_bulb
from ._ranges import check_p, check_rh, check_t
from ._sonntag import sonntag_ice, sonntag_water


def saturation_pressure(t: float) -> float:
    """hPa of pure vapour over liquid water, supercooled below 0 °C."""
    check_t(t)
    return _over_water(t)


def vapour_pressure(t: float, rh: float, p: float = STANDARD_PRESSURE) -> float:
    """hPa of vapour in the air. At 100 % that is the enhancement factor above saturation."""
    check_t(t)
    check_rh(rh)
    check_p(p)
    return _below_boiling(0.01 * rh * _saturated_air(t, p), rh, p)


def dew_point(t: float, rh: float, p: float = STANDARD_PRESSURE) -> float:
    """°C at which the air saturates over liquid water: one Newton step from the lean answer."""
    e = vapour_pressure(t, rh, p)
    if e == 0:
        return LOWEST_DEW_POINT
    dew = _lean_dew_point(t, rh)
    dew += math.log(e / _saturated_air(dew, p)) / _growth(dew)
    return max(LOWEST_DEW_POINT, min(dew, float(t)))


def frost_point(t: float, rh: float, p: float = STANDARD_PRESSURE) -> float:
    """°C at which the air saturates over ice; it can exceed t. Above 0 °C, no frost forms."""
    e = vapour_pressure(t, rh, p)
    if e == 0:
        return LOWEST_DEW_POINT
    frost = _lean_frost_point(t, rh)
    frost += math.log(e / _saturated_air(frost, p, True)) / _growth(frost, True)
    return max(LOWEST_DEW_POINT, frost)


def absolute_humidity(t: float, rh: float, p: float = STANDARD_PRESSURE) -> float:
    """g of vapour per m³."""
    e = vapour_pressure(t, rh, p)
    return 216.674 * e / _effective_kelvin(t, e, p)


def mixing_ratio(t: float, rh: float, p: float = STANDARD_PRESSURE) -> float:
    """g of vapour per kg of dry air."""
    e = vapour_pressure(t, rh, p)
    return 621.945 * e / (p - e)


def wet_bulb(t: float, rh: float, p: float = STANDARD_PRESSURE) -> float:
    """Thermodynamic wet bulb, °C: one Newton step on ASHRAE's balance, from the lean answer."""
    e = vapour_pressure(t, rh, p)
    # The lean tier gets the RH that has this much vapour, so both see the same air.
    bulb = _lean_wet_bulb(t, min(100, 100 * e / _lean_vapour_pressure(t, 100)), p)
    frozen = bulb < 0
    saturated = _saturated_air(bulb, p, frozen)
    latent, latent_loss = (_ICE if frozen else _WATER)[4:]
    per_kelvin = (_DRY_HEAT + _VAPOUR_HEAT * e / p) / (latent - latent_loss * bulb)
    cooling = per_kelvin * (t - bulb)
    dry = p - saturated
    slope = _growth(bulb, frozen) * saturated * (1 + cooling) + dry * per_kelvin
    return bulb - (saturated - e - dry * cooling) / slope


def air_density(t: float, rh: float, p: float = STANDARD_PRESSURE) -> float:
    """kg of moist air per m³."""
    e = vapour_pressure(t, rh, p)
    return 0.348381 * (p - 0.378055 * e) / _effective_kelvin(t, e, p)


def enthalpy(t: float, rh: float, p: float = STANDARD_PRESSURE) -> float:
    """kJ per kg of dry air, from dry air at 0 °C and 1013.25 hPa and liquid water at 0.01 °C."""
    e = vapour_pressure(t, rh, p)
    dry_air = 1.00657 * t - 3.11e-4 * (p - STANDARD_PRESSURE)
    vapour = 2497.75 + 1.9166 * t - e * (0.03356 - 1.994e-4 * t)
    return dry_air + 0.621945 * e / (p - e) * vapour


def _over_water(t: float) -> float:
    """hPa: Sonntag (1990) from 0 °C up, and Murphy and Koop (2005, equation 10) below."""
    if t >= 0:
        return sonntag_water(t)
    kelvin = t + 273.15
    ln_kelvin = math.log(kelvin)
    base = 54.842763 - 6763.22 / kelvin - 4.210 * ln_kelvin + 0.000367 * kelvin
    bend = 53.878 - 1331.22 / kelvin - 9.44523 * ln_kelvin + 0.014025 * kelvin
    return 0.01 * math.exp(base + math.tanh(0.0415 * (kelvin - 218.8)) * bend)


def _saturated_air(t: float, p: float, frozen: bool = False) -> float:
    """hPa of vapour in saturated air: es times an enhancement factor fitted to CoolProp's."""
    es = 1.0001 * sonntag_ice(t) if frozen else _over_water(t)  # the factor is larger over ice
    if es >= p:  # no air is left to enhance it
        return es
    by_air = p * (3.615e-6 + t * (-3.531e-8 + t * 2.027e-10))
    by_vapour = es * (7.239e-5 + t * (-1.1173e-6 + t * 5.491e-9))
    return es + es * (1 - es / p) * (by_air + by_vapour)


def _growth(t: float, frozen: bool = False) -> float:
    """d ln(es) / dt, per K, from a Magnus curve: close enough for a last small step."""
    return 6149.25 / (273.3 + t) ** 2 if frozen else 4185 / (240 + t) ** 2


def _effective_kelvin(t: float, e: float, p: float) -> float:
    """The temperature times the compressibility, by second virial coefficients fitted likewise."""
    share = e / p
    by_air = 1.7667e-4 + t * (-2.446e-6 + t * 6.13e-9)
    by_vapour = share * share * (0.015194 - 9.754e-5 * t)
    return t + 273.15 - p * (by_air + by_vapour)
