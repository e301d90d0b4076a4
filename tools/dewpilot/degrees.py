"""Temperatures as people type and read them. Settings, columns and JSON are always metric."""

import re

from firmware.settings.field import Field

_TYPED = re.compile(r"(.*?)\s*(?:[°º]|deg(?:rees?)?)?\s*(c|celsius|℃|f|fahrenheit|℉)?")
UNITS = ("°C", "K")  # of the settings that are temperatures, and differences of temperature


def temperature(celsius: float, unit: str) -> str:
    """unit is the setting temperature_unit."""
    return f"{1.8 * celsius + 32:z.1f} °F" if unit == "F" else f"{celsius:z.1f} °C"


def split_unit(word: str) -> tuple[str, bool]:
    """The number in a lower-case text such as "47 °f", and whether it is in °F."""
    match = _TYPED.fullmatch(" ".join(word.split()))
    assert match
    return match[1], match[2] in ("f", "fahrenheit", "℉")


def from_fahrenheit(field: Field, value: float) -> float:
    """A difference has no zero point to shift."""
    return round((value - 32 * (field.unit == "°C")) / 1.8, 2)


def in_fahrenheit(field: Field, value: float) -> str:
    return f"{round(1.8 * value + 32 * (field.unit == '°C'), 1):zg} °F"


def of_setting(field: Field, value: float, unit: str) -> str:
    """As stored, and in °F too for those who think in it."""
    metric = f"{value:g} {field.unit}"
    return f"{metric} ({in_fahrenheit(field, value)})" if unit == "F" else metric
