"""From one measure of moisture to another, on the lean tier's curves so that round trips close.

t, rh and p are the lean tier's; absolute is g/m³, and mixing is g per kg of dry air. An rh_from_
function returns 0 to 100 %. It refuses what no air at t can have, naming the range that it can.
"""

from . import (
    _DRY_HEAT,
    _ICE,
    _VAPOUR_HEAT,
    _WATER,
    LOWEST_DEW_POINT,
    STANDARD_PRESSURE,
    absolute_humidity,
    mixing_ratio,
    vapour_pressure,
)
from . import frost_point as _frost_point
from . import wet_bulb as _wet_bulb
from ._ranges import check, check_p, check_rh, check_t, refusal

_ROUNDING = 0.5  # % of RH: this far past an end is a rounded figure, and counts as that end
_IMPOSSIBLE = float("inf")  # hPa: more vapour than any air has


def to_fahrenheit(celsius: float) -> float:
    """°F of a temperature. A difference in K is just multiplied by 1.8."""
    check("celsius", celsius, -273.15, 1000, "°C")
    return 1.8 * celsius + 32


def to_celsius(fahrenheit: float) -> float:
    """°C of a temperature."""
    check("fahrenheit", fahrenheit, -459.67, 1832, "°F")
    return (fahrenheit - 32) / 1.8


def rh_at(t: float, rh: float, new_t: float) -> float:
    """% of the same air, warmed or cooled to new_t. Above 100, the rest condenses."""
    check_rh(rh)
    check_t(new_t, "new_t")
    return rh * (vapour_pressure(t, 100) / vapour_pressure(new_t, 100))


def rh_over_ice(t: float, rh: float) -> float:
    """% of saturation over ice, for t up to 0 °C. Above 100, frost grows."""
    check("t", t, -60, 0, "°C")
    return 100 * vapour_pressure(t, rh) / _saturated(_ICE, t)


def rh_from_dew_point(t: float, dew_point: float) -> float:
    """% from a dew point over liquid water, °C."""
    rh = _rh(t, _saturated(_WATER, dew_point))
    if rh is None:
        raise refusal("dew_point", dew_point, LOWEST_DEW_POINT, t, "°C")
    return rh


def rh_from_frost_point(t: float, frost_point: float) -> float:
    """% from a frost point, °C."""
    rh = _rh(t, _saturated(_ICE, frost_point))
    if rh is None:
        raise refusal("frost_point", frost_point, LOWEST_DEW_POINT, _frost_point(t, 100), "°C")
    return rh


def rh_from_wet_bulb(t: float, wet_bulb: float, p: float = STANDARD_PRESSURE) -> float:
    """% from a thermodynamic wet bulb, °C, taken as ice below 0 °C (ASHRAE's heat balance)."""
    check_p(p)
    rh = _rh(t, _vapour_at_bulb(t, wet_bulb, p))
    if rh is None:
        below_boiling = min(100, 0.9999 * p / vapour_pressure(t, 1))
        raise refusal(
            "wet_bulb", wet_bulb, _wet_bulb(t, 0, p), _wet_bulb(t, below_boiling, p), "°C"
        )
    return rh


def rh_from_absolute(t: float, absolute: float) -> float:
    """% from g/m³."""
    most = absolute_humidity(t, 100)
    if not 0 <= 100 * absolute <= most * (100 + _ROUNDING):
        raise refusal("absolute", absolute, 0, most, "g/m³")
    return min(100.0, 100 * absolute / most)


def rh_from_mixing(t: float, mixing: float, p: float = STANDARD_PRESSURE) -> float:
    """% from g per kg of dry air."""
    check_p(p)
    rh = _rh(t, p * mixing / (621.945 + mixing) if mixing >= 0 else _IMPOSSIBLE)
    if rh is None:
        most = mixing_ratio(t, 100, p) if vapour_pressure(t, 100) < p else float("inf")
        raise refusal("mixing", mixing, 0, most, "g/kg")
    return rh


def mixing_from_absolute(t: float, absolute: float, p: float = STANDARD_PRESSURE) -> float:
    """g per kg of dry air, from g/m³."""
    return mixing_ratio(t, rh_from_absolute(t, absolute), p)


def absolute_from_mixing(t: float, mixing: float, p: float = STANDARD_PRESSURE) -> float:
    """g/m³, from g per kg of dry air."""
    return absolute_humidity(t, rh_from_mixing(t, mixing, p))


def _rh(t: float, e: float) -> "float | None":
    """% for a vapour pressure, or None if air at t cannot have it."""
    rh = e / vapour_pressure(t, 1)
    return max(0.0, min(rh, 100.0)) if -_ROUNDING <= rh <= 100 + _ROUNDING else None


def _saturated(surface: "tuple[float, ...]", t: float) -> float:
    """hPa of vapour in air that is saturated over water or ice."""
    if not LOWEST_DEW_POINT <= t <= 101:
        return _IMPOSSIBLE
    a, k, d, c = surface[:4]
    x = t + c
    return 10.0 ** (a - k * x - d / x) if t > LOWEST_DEW_POINT else 0.0


def _vapour_at_bulb(t: float, bulb: float, p: float) -> float:
    surface = _ICE if bulb < 0 else _WATER
    saturated = _saturated(surface, bulb)
    if saturated >= p:
        return _IMPOSSIBLE
    latent, latent_loss = surface[4:]
    cooling = (p - saturated) * (t - bulb) / (latent - latent_loss * bulb)
    return (saturated - cooling * _DRY_HEAT) / (1 + cooling * _VAPOUR_HEAT / p)
