"""The state message. It is flat, and always has every key: Home Assistant would keep the old
number for one that was left out. What is unknown is None.
"""

import gc
import json

from firmware.control.sentences import sentence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.air import Air
    from firmware.station import Station


def state(station: "Station", commands: "tuple[str, ...]", refusal: "str | None") -> str:
    sensors, rule, settings = station.sensors, station.controller, station.settings
    indoor = sensors.indoor.air
    outdoor = sensors.outdoor.air if sensors.outdoor else None
    wall_c = sensors.wall.temperature if sensors.wall else None
    gap_k = indoor.dew_point - outdoor.dew_point if indoor and outdoor else None
    problems = _problems(station)
    message: dict[str, Any] = {
        "wall_temperature": None if wall_c is None else round(wall_c, 1),
        "dew_point_gap": None if gap_k is None else round(gap_k, 1),
        "fan": "ON" if rule.fan else "OFF",
        "second_relay": "ON" if rule.second else "OFF",
        "mode": rule.mode,
        "reason": rule.reason,
        "explanation": sentence(rule),
        "problem": "ON" if problems else "OFF",
        "problems": ", ".join(problems)[:255] or "ok",  # the longest state in Home Assistant
        "fan_hours": round(rule.fan_seconds / 3600, 2),
        "fan_starts": rule.starts,
        "litres": round(rule.litres, 1),
        "mould_index": round(rule.mould_index, 2),
        "rssi": station.network.get("rssi"),
        "uptime": station.clock.uptime,
        "reset_cause": station.reset_cause,
        "free_heap": gc.mem_free() or None,
        "refused": refusal,
        "outdoor_topic": station.network.get("mqtt_outdoor"),
    }
    _add_air(message, "indoor_", indoor)
    _add_air(message, "outdoor_", outdoor)
    for name in commands:
        if name in settings:
            message[name] = settings[name]
    return json.dumps(message)


def _add_air(message: "dict[str, Any]", place: str, air: "Air | None") -> None:
    for name, attribute, digits in (
        ("temperature", "temperature", 1),
        ("humidity", "humidity", 1),
        ("dew_point", "dew_point", 1),
        ("absolute_humidity", "absolute", 2),
        ("mixing_ratio", "mixing", 2),
        ("pressure", "pressure", 1),
    ):
        value = getattr(air, attribute) if air else None
        message[place + name] = None if value is None else round(value, digits)


def _problems(station: "Station") -> "list[str]":
    """What is wrong now, and what went wrong and has not been acknowledged."""
    problems = list(station.controller.warnings)
    for gauge in station.sensors.gauges:
        trouble = gauge.fault or gauge.warning
        if trouble and trouble != "starting":
            problems.append(f"{gauge.name}:{trouble}")
    for code, subject in station.notices:
        if code != "sensor":  # one that has recovered is a problem no longer
            problems.append(f"{code}:{subject}" if subject else code)
    return problems
