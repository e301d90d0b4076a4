"""Sonntag's (1990) saturation curves: °C in, hPa out, unchecked."""

import math


def sonntag_water(t: float) -> float:
    kelvin = t + 273.15
    polynomial = 21.2409642 + kelvin * (-2.711193e-2 + kelvin * 1.673952e-5)
    return 0.01 * math.exp(polynomial - 6096.9385 / kelvin + 2.433502 * math.log(kelvin))


def sonntag_ice(t: float) -> float:
    kelvin = t + 273.15
    polynomial = 29.32707 + kelvin * (1.0613868e-2 - kelvin * 1.3198825e-5)
    return 0.01 * math.exp(polynomial - 6024.5282 / kelvin - 0.49382577 * math.log(kelvin))
