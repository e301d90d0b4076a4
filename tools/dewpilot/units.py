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
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}(?!\d)")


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


def size(what: str, text: str, metric: str) -> float:
    """Return a length, a volume or a flow in its metric unit, which is a key of SIZES."""
    units = SIZES[metric]
    value, unit = read(what, text, units)
    if not (thousands := _THOUSANDS.match(_plain(text))):
        return value
    if unit != next(iter(units)) and "," in thousands[0]:  # In US units, a comma parts thousands.
        return read(what, text.replace(",", ""), units)[0]
    raise UserError(f"{what} {text!r} reads two ways: give a whole number, with no point or comma")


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
