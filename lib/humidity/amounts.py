"""Vapour as chemists, meteorologists and growers count it. t, rh and p are the lean tier's."""

from . import (
    STANDARD_PRESSURE,
    _below_boiling,
    absolute_humidity,
    mixing_ratio,
    saturation_pressure,
    vapour_pressure,
)
from ._ranges import check_p, check_rh, check_t

_GAS_CONSTANT = 0.08314462618  # hPa m³/(mol K)
_MOLECULES_PER_MICROGRAM = 3.342796e16  # Avogadro's number over water's 18.015268 g/mol


def specific_humidity(t: float, rh: float, p: float = STANDARD_PRESSURE) -> float:
    """g of vapour per kg of moist air."""
    mixing = mixing_ratio(t, rh, p)
    return mixing / (1 + 0.001 * mixing)


def mole_fraction(t: float, rh: float, p: float = STANDARD_PRESSURE) -> float:
    """The share of the air's molecules that are water, 0 to 1. Times a million, it is ppmv."""
    return _below_boiling(vapour_pressure(t, rh), rh, p) / p


def molar_density(t: float, p: float = STANDARD_PRESSURE) -> float:
    """mol of air per m³, vapour included, by the ideal gas law."""
    check_t(t)
    check_p(p)
    return p / (_GAS_CONSTANT * (t + 273.15))


def molecules_per_cm3(t: float, rh: float) -> float:
    """Water molecules per cm³."""
    return absolute_humidity(t, rh) * _MOLECULES_PER_MICROGRAM  # g/m³ is µg/cm³


def vapour_pressure_deficit(t: float, rh: float, leaf_t: "float | None" = None) -> float:
    """kPa, as growers have it, by which the air falls short of saturation at a leaf.

    The leaf is at t unless leaf_t, °C, is given. Below zero, dew forms on it.
    """
    check_rh(rh)
    in_air = saturation_pressure(t) * (rh / 100)
    if leaf_t is None:
        leaf_t = t
    check_t(leaf_t, "leaf_t")
    return 0.1 * (saturation_pressure(leaf_t) - in_air)
