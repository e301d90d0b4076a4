"""Real moist air from CoolProp, which the formulas are judged against.

CoolProp saturates over ice below the triple point. Sensors keep to liquid water, so there the
curve is Murphy and Koop's (2005), with CoolProp's enhancement factor made continuous.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from CoolProp import CoolProp
from CoolProp.HumidAirProp import HAProps_Aux, HAPropsSI

_TRIPLE_POINT = 273.16  # K
_LOWEST_DEW_POINT = 233.15  # K: no range holds drier air
_MOLAR_MASS_RATIO = 0.621945

# °C, % and hPa, from and to. Neither holds air that is more than half vapour.
RANGES = {
    "everyday": ((-20, 40), (10, 100), (900, 1050)),
    "sensor": ((-40, 85), (1, 100), (600, 1100)),
}

_water = CoolProp.AbstractState("HEOS", "Water")


@dataclass(frozen=True)
class Point:
    t: float
    rh: float
    p: float
    truth: dict[str, float]  # by the name of the function; without those that have no one value


def grid(range_name: str, temperatures: int, humidities: int, pressures: int) -> list[Point]:
    """Points through a range and along all of its edges, where the worst errors are."""
    t_range, (rh_low, rh_high), p_range = RANGES[range_name]
    points = []
    for p in np.linspace(*p_range, pressures).tolist():
        driest = _air_over_water(_LOWEST_DEW_POINT, 100 * p)
        for t in np.linspace(*t_range, temperatures).tolist():
            one_percent = _air_over_water(t + 273.15, 100 * p) / 100
            high = min(rh_high, 50 * p / one_percent)
            low = min(high, max(rh_low, driest / one_percent))
            shares = np.linspace(0, 1, humidities) ** 2  # errors change fastest in dry air
            points += [point(t, rh, p) for rh in np.unique(low + (high - low) * shares).tolist()]
    return points


def point(t: float, rh: float, p: float) -> Point:
    kelvin, pascal = t + 273.15, 100 * p
    e = rh / 100 * _air_over_water(kelvin, pascal)
    mixing = _MOLAR_MASS_RATIO * e / (pascal - e)
    air = ("T", kelvin, "P", pascal, "W", mixing)
    volume, enthalpy = HAPropsSI("Vda", *air), HAPropsSI("Hda", *air)
    truth = {
        "saturation_pressure": _pure_over_water(kelvin) / 100,
        "vapour_pressure": e / 100,
        "dew_point": _solve(_air_over_water, e, pascal),
        "absolute_humidity": 1000 * mixing / volume,
        "mixing_ratio": 1000 * mixing,
        "air_density": (1 + mixing) / volume,
        "enthalpy": enthalpy / 1000,
    }
    if e < _air_over_ice(273.15, pascal):
        truth["frost_point"] = _solve(_air_over_ice, e, pascal)
    # Near 0 °C both a wet and a frozen bulb balance, and CoolProp finds either, or the edge.
    wet_bulb = HAPropsSI("Twb", *air) - 273.15
    above_freezing = enthalpy - _enthalpy_at_triple_point(pascal)  # J/kg
    if abs(above_freezing) > 100 and abs(wet_bulb) > 0.02 and above_freezing * wet_bulb > 0:
        truth["wet_bulb"] = wet_bulb
    return Point(t, rh, p, truth)


def _pure_over_water(kelvin: float) -> float:
    if kelvin >= _TRIPLE_POINT:
        _water.update(CoolProp.QT_INPUTS, 0, kelvin)
        return float(_water.p())
    ln_t = math.log(kelvin)
    return math.exp(
        54.842763
        - 6763.22 / kelvin
        - 4.210 * ln_t
        + 0.000367 * kelvin
        + math.tanh(0.0415 * (kelvin - 218.8))
        * (53.878 - 1331.22 / kelvin - 9.44523 * ln_t + 0.014025 * kelvin)
    )


@cache
def _auxiliary(name: str, kelvin: float, pascal: float) -> float:
    return float(HAProps_Aux(name, kelvin, pascal, 0)[0])


def _air_over_water(kelvin: float, pascal: float) -> float:
    enhancement = _auxiliary("f", kelvin, pascal)
    if kelvin <= _TRIPLE_POINT:
        over_water = _auxiliary("f", _TRIPLE_POINT + 0.001, pascal)
        enhancement *= over_water / _auxiliary("f", _TRIPLE_POINT - 0.001, pascal)
    return enhancement * _pure_over_water(kelvin)


def _air_over_ice(kelvin: float, pascal: float) -> float:
    return _auxiliary("f", kelvin, pascal) * _auxiliary("p_ws", kelvin, pascal)


@cache
def _enthalpy_at_triple_point(pascal: float) -> float:
    return float(HAPropsSI("Hda", "T", _TRIPLE_POINT + 0.001, "P", pascal, "R", 1))


def _solve(saturated: Callable[[float, float], float], e: float, pascal: float) -> float:
    """°C at which saturated air has e: secants on ln(e) against 1 / T, which is almost a line."""

    def miss(inverse_kelvin: float) -> float:
        return math.log(saturated(1 / inverse_kelvin, pascal) / e)

    last, guess = 1 / 250, 1 / 273
    while abs(1 / guess - 1 / last) > 1e-4:
        last, guess = guess, guess - miss(guess) * (guess - last) / (miss(guess) - miss(last))
    return 1 / guess - 273.15
