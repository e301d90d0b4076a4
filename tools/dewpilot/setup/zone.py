"""This computer's time zone, in the board's terms."""

import time
from typing import Any

from firmware.board import summer_time
from firmware.settings import schema

NAMES = ("utc_offset_min", "summer_time")
_DAY_S = 86_400


def of_computer(now: int) -> tuple[dict[str, Any], bool]:
    """The zone's settings, and whether they hold for the whole of the coming year."""
    moments = range(now, now + 366 * _DAY_S, _DAY_S // 2)
    offsets = [time.localtime(moment).tm_gmtoff for moment in moments]
    standard = min(offsets)
    rules = next(field for field in schema.fields() if field.name == "summer_time")
    for rule in rules.choices:
        in_summer = [rule != "none" and summer_time.in_force(rule, m, standard) for m in moments]
        if offsets == [standard + 3600 * summer for summer in in_summer]:
            return {"utc_offset_min": standard // 60, "summer_time": rule}, True
    return {"utc_offset_min": offsets[0] // 60, "summer_time": "none"}, False


def filled_in(chosen: dict[str, Any]) -> dict[str, Any]:
    """The settings with this computer's zone, unless they name one: a traveller's laptop
    must not shift the quiet hours."""
    zone, _ = of_computer(int(time.time()))
    if any(name in chosen for name in NAMES) or list(zone.values()) == [0, "none"]:
        return chosen
    return chosen | zone


def describe(settings: dict[str, Any]) -> str:
    offset, rule = settings["utc_offset_min"], settings["summer_time"]
    text = f"UTC{'-' if offset < 0 else '+'}{abs(offset) // 60:02}:{abs(offset) % 60:02}"
    return text if rule == "none" else f"{text} with {rule.upper()} summer time"
