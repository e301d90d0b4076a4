"""Published saturation curves: t in °C, -60 to 100 unless stated; hPa of pure vapour."""

import math

from .._ranges import check, check_t
from .._sonntag import sonntag_ice as _sonntag_ice
from .._sonntag import sonntag_water as _sonntag_water

# Lowe and Ficke's coefficients, from that of t⁶ down.
_LOWE_FICKE_WATER = (
    6.136820929e-11,
    2.034080948e-8,
    3.031240396e-6,
    2.650648471e-4,
    1.428945805e-2,
    4.436518521e-1,
    6.107799961,
)
_LOWE_FICKE_ICE = (
    1.838826904e-10,
    4.838803174e-8,
    5.824720280e-6,
    4.176223716e-4,
    1.886013408e-2,
    5.034698970e-1,
    6.109177956,
)


def tetens(t: float) -> float:
    """Tetens (1930), over water."""
    check_t(t)
    return 6.11 * math.pow(10, 7.5 * t / (237.3 + t))


def magnus(t: float) -> float:
    """Magnus' form with Sonntag's (1990) constants, over water: the curve that Sensirion uses."""
    check_t(t)
    return 6.112 * math.exp(17.62 * t / (243.12 + t))


def magnus_ice(t: float) -> float:
    """The same over ice, -60 to 0.01 °C."""
    check("t", t, -60, 0.01, "°C")
    return 6.112 * math.exp(22.46 * t / (272.62 + t))


def august_roche_magnus(t: float) -> float:
    """Magnus' form with Alduchov and Eskridge's (1996) constants, over water."""
    check_t(t)
    return 6.1094 * math.exp(17.625 * t / (243.04 + t))


def bolton(t: float) -> float:
    """Bolton (1980), over water."""
    check_t(t)
    return 6.112 * math.exp(17.67 * t / (243.5 + t))


def lowe_ficke(t: float) -> float:
    """Lowe and Ficke (1974), over water, -50 to 100 °C."""
    check("t", t, -50, 100, "°C")
    return _horner(_LOWE_FICKE_WATER, t)


def lowe_ficke_ice(t: float) -> float:
    """Lowe and Ficke (1974), over ice, -50 to 0.01 °C."""
    check("t", t, -50, 0.01, "°C")
    return _horner(_LOWE_FICKE_ICE, t)


def wexler(t: float) -> float:
    """Wexler (1976), over water: made for 0 to 100 °C on the temperature scale of 1968."""
    check_t(t)
    kelvin = t + 273.15
    falling = (-2991.2729 / kelvin - 6017.0128) / kelvin
    rising = _horner(
        (4.4412543e-13, -8.4150417e-10, 1.7838301e-5, -2.8354721e-2, 18.87643854), kelvin
    )
    return 0.01 * math.exp(falling + rising + 2.858487 * math.log(kelvin))


def sonntag(t: float) -> float:
    """Sonntag (1990), over water, -100 to 100 °C."""
    check("t", t, -100, 100, "°C")
    return _sonntag_water(t)


def sonntag_ice(t: float) -> float:
    """Sonntag (1990), over ice, -100 to 0.01 °C."""
    check("t", t, -100, 0.01, "°C")
    return _sonntag_ice(t)


def _horner(coefficients: "tuple[float, ...]", x: float) -> float:
    total = coefficients[0]
    for index in range(1, len(coefficients)):
        total = total * x + coefficients[index]
    return total
