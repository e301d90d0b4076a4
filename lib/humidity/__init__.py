"""Moist air for microcontrollers: the lean tier."""

from math import exp, log10, sqrt

_C, _K, _D = 254.158, 0.001563243, 2138.9606
_A = 9.599487


def _check(name: str, value: float, low: float, high: float, unit: str) -> None:
    if not low <= value <= high:
        raise ValueError(f"{name} must be {low} to {high} {unit}, got {value}")


def _fall(t: float, rh: float) -> float:
    _check("t", t, -60, 100, "°C")
    _check("rh", rh, 0, 100, "%")
    x = t + _C
    return _K * x + _D / x


def saturation_pressure(t: float) -> float:
    return 10.0 ** (_A - _fall(t, 0))


def vapour_pressure(t: float, rh: float) -> float:
    return 0.010043 * rh * 10.0 ** (_A - _fall(t, rh))


def dew_point(t: float, rh: float) -> float:
    fall = _fall(t, rh)
    if rh == 0:
        return -100.0
    fall += 2 - log10(rh)
    return max(-100.0, 2 * _D / (fall + sqrt(fall * fall - 4 * _K * _D)) - _C)


def frost_point(t: float, rh: float) -> float:
    e = vapour_pressure(t, rh)
    if e == 0:
        return -100.0
    h = log10(e / 6.13989)
    return max(-100.0, 274.622 * h / (9.83568 - h))


def absolute_humidity(t: float, rh: float) -> float:
    return 216.8 * vapour_pressure(t, rh) / (t + 273.15)


def mixing_ratio(t: float, rh: float, p: float = 1013.25) -> float:
    _check("p", p, 250, 1200, "hPa")
    e = min(vapour_pressure(t, rh), 0.99 * p)
    return 621.945 * e / (p - e)


def air_density(t: float, rh: float, p: float = 1013.25) -> float:
    return 0.34854 * (p - 0.378 * vapour_pressure(t, rh)) / (t + 273.15)


def enthalpy(t: float, rh: float, p: float = 1013.25) -> float:
    return 1.006 * t + mixing_ratio(t, rh, p) * (2.501 + 0.00184 * t)


def wet_bulb(t: float, rh: float, p: float = 1013.25) -> float:
    e = vapour_pressure(t, rh)
    heat = (1.006 + 0.151 * e / p) / 0.621945
    ice = 6.14 - e > (p - 6.14) * t * heat / 2501
    tw = min(t, 0) if ice else t
    for _ in range(6):
        s = 6.138 * exp(22.5 * tw / (273.3 + tw)) if ice else vapour_pressure(tw, 100)
        a = 6149.25 / (273.3 + tw) ** 2 if ice else 4185 / (240 + tw) ** 2
        gamma = heat / (2834.4 if ice else 2501 - 2.37 * tw)
        tw -= (s - e - (p - s) * (t - tw) * gamma) / (a * s + (p - s) * gamma)
    return tw


def moisture(t: float, rh: float, p: float = 1013.25) -> tuple[float, float, float]:
    return dew_point(t, rh), absolute_humidity(t, rh), mixing_ratio(t, rh, p)
