"""Cactus2000's "Air humidity calculation", on Lowe and Ficke's curve: t is -50 to 100 °C.

The sheet takes the ice curve below 0 °C. Sensors report RH over water, so this keeps to water.
"""

from .. import STANDARD_PRESSURE, _below_boiling
from .._ranges import check_rh
from .curves import lowe_ficke

_AVOGADRO = 6.0221415e23  # per mol
_GAS_CONSTANT = 8.31447215  # J/(mol K)
_WATER, _DRY_AIR = 18.01534, 28.9644  # g/mol


def vapour_pressure(t: float, rh: float) -> float:
    """hPa."""
    check_rh(rh)
    return rh / 100 * lowe_ficke(t)


def mole_fraction(t: float, rh: float, p: float = STANDARD_PRESSURE) -> float:
    """The share of the air's molecules that are water, 0 to 1."""
    return _below_boiling(vapour_pressure(t, rh), rh, p) / p


def specific_humidity(t: float, rh: float, p: float = STANDARD_PRESSURE) -> float:
    """g per kg of moist air; the sheet has kg/kg."""
    x = mole_fraction(t, rh, p)
    return 1000 * x * _WATER / (x * _WATER + (1 - x) * _DRY_AIR)


def mixing_ratio(t: float, rh: float, p: float = STANDARD_PRESSURE) -> float:
    """g per kg of dry air; the sheet has kg/kg."""
    x = mole_fraction(t, rh, p)
    return 1000 * x * _WATER / ((1 - x) * _DRY_AIR)


def absolute_humidity(t: float, rh: float) -> float:
    """g/m³, which the sheet calls the mass concentration."""
    return _moles_per_m3(t, rh) * _WATER


def molecules_per_cm3(t: float, rh: float) -> float:
    """Water molecules per cm³."""
    return _moles_per_m3(t, rh) * 1e-6 * _AVOGADRO


def _moles_per_m3(t: float, rh: float) -> float:
    return 100 * vapour_pressure(t, rh) / (_GAS_CONSTANT * (t + 273.15))
