"""How warm the air feels. t is °C and rh is %; each index is °C too, though two are made in °F."""

import math

from . import saturation_pressure
from ._ranges import check, check_rh


def heat_index(t: float, rh: float) -> float:
    """The US National Weather Service's heat index, for t of -60 to 60 °C.

    Steadman's simple form in mild air; from 80 °F, Rothfusz's (1990) regression with the
    service's two adjustments. It steps by up to 1.3 K where they meet.
    """
    check("t", t, -60, 60, "°C")
    check_rh(rh)
    f = 1.8 * t + 32
    index = 1.1 * f - 10.3 + 0.047 * rh
    if index + f >= 160:
        index = _rothfusz(f, rh)
        if rh < 13 and 80 <= f <= 112:
            index -= (13 - rh) / 4 * math.sqrt((17 - abs(f - 95)) / 17)
        elif rh > 85 and 80 <= f <= 87:
            index += (rh - 85) * (87 - f) / 50
    return (index - 32) / 1.8


def humidex(t: float, rh: float) -> float:
    """The Canadian humidex (Masterton and Richardson, 1979), for t of -60 to 100 °C."""
    check_rh(rh)
    return t + (saturation_pressure(t) * rh / 100 - 10) / 1.8


def summer_simmer_index(t: float, rh: float) -> float:
    """Pepi's (1987) summer simmer index, for t of 21 to 60 °C: it means nothing in cooler air."""
    check("t", t, 21, 60, "°C")
    check_rh(rh)
    f = 1.8 * t + 32
    index = 1.98 * (f - (0.55 - 0.0055 * rh) * (f - 58)) - 56.83
    return (index - 32) / 1.8


def _rothfusz(f: float, rh: float) -> float:
    constant = -42.379 + f * (2.04901523 - 6.83783e-3 * f)
    linear = 10.14333127 + f * (-0.22475541 + 1.22874e-3 * f)
    square = -5.481717e-2 + f * (8.5282e-4 - 1.99e-6 * f)
    return constant + rh * (linear + rh * square)
