"""Reads numbers as people type them, in metric or US units: 21,6, 71F, 900ft, 110 cfm."""

import re
from collections.abc import Mapping

from dewpilot.errors import UserError

# Each unit has the offset, then the factor, that give the first unit of its table.
Units = Mapping[str, tuple[float, float]]
_FOOT_M = 0.3048
TEMPERATURE: Units = {"C": (0, 1), "F": (-32, 5 / 9), "K": (-273.15, 1)}
PRESSURE: Units = {
    "hPa": (0, 1),
    "mbar": (0, 1),
    "mb": (0, 1),
    "kPa": (0, 10),
    "Pa": (0, 0.01),
    "inHg": (0, 33.86389),
    "mmHg": (0, 1.333224),
}
# These sizes have a metric unit, then a US one.
SIZES: Mapping[str, Units] = {
    "m": {"m": (0, 1), "ft": (0, _FOOT_M)},
    "m³": {"m3": (0, 1), "ft3": (0, _FOOT_M**3)},
    "m³/h": {"m3/h": (0, 1), "cfm": (0, 60 * _FOOT_M**3)},
}

_NUMBER = re.compile(r"([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*[°º]?\s*(\S*)")
_KEYBOARD_FORMS = str.maketrans({"−": "-", "–": "-", "³": "3", "^": "", "℃": "c", "℉": "f"})
_US_WORDS = {r"feet|foot|'": "ft", r"cu\.? ?ft\.?|cubic ft": "ft3", r"ft3/min": "cfm"}
THOUSANDS = re.compile(r"[-+]?[1-9]\d?[.,]\d{3}(?!\d)")  # 1,000 may be one or a thousand.


def read(what: str, text: str, units: Units, usual: str = "") -> tuple[float, str]:
    """Return the value in the first of the units, and the unit that it was typed in."""
    by_suffix = {unit.lower(): unit for unit in units}
    by_suffix[""] = usual if usual in units else next(iter(units))
    match = _NUMBER.fullmatch(_plain(text))
    if not match or match[2] not in by_suffix:
        raise UserError(f"{what} must be a number, bare or in {', '.join(units)}, not {text!r}")
    unit = by_suffix[match[2]]
    offset, factor = units[unit]
    # Rounded, or 212F would be a hair over 100 °C.
    return round((float(match[1].replace(",", ".")) + offset) * factor, 9), unit


def size(what: str, text: str, metric: str) -> tuple[float, bool]:
    """Return a size in `metric`, a key of SIZES, and whether it was typed in the US unit."""
    units = SIZES[metric]
    value, unit = read(what, text, units)
    is_us = unit != next(iter(units))
    if is_us and THOUSANDS.match(_plain(text)):  # There, a comma parts thousands.
        value, _ = read(what, text.replace(",", ""), units)
    return value, is_us


def unambiguous_size(what: str, text: str, metric: str) -> tuple[float, bool]:
    """Return the same as size(), for a range that holds both one and a thousand."""
    value, is_us = size(what, text, metric)
    if THOUSANDS.match(_plain(text)) and not (is_us and "," in text):
        raise UserError(f"{what} {text!r} reads two ways: give it with no point or comma")
    return value, is_us


def to_us(value: float, metric: str) -> float:
    """Return a size in ft, ft³ or cfm."""
    _, (_, factor) = SIZES[metric].values()
    return value / factor


def in_us_units(value: float, metric: str) -> str:
    """Return a size as it can be typed, such as 110cfm."""
    _, unit = SIZES[metric]
    return f"{to_us(value, metric):z.0f}{unit}"


def _plain(text: str) -> str:
    text = text.strip().lower().translate(_KEYBOARD_FORMS)
    for words, unit in _US_WORDS.items():
        text = re.sub(words, unit, text)
    return text
