"""What the station knows now, as plain data: /api/state, and the source of /metrics."""

import gc

from firmware import __version__
from firmware.control.sentences import sentence  # here, so that it leaves the heap with this module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.sensing.gauge import Gauge
    from firmware.station import Station

_NETWORK = ("address", "rssi", "mqtt", "mqtt_topic", "mqtt_outdoor")


def snapshot(station: "Station") -> "dict[str, Any]":
    """Always metric. A value that isn't known is None: never zero, never the last one."""
    settings, controller, network = station.settings, station.controller, station.network
    now = station.clock.advance()
    return {
        "name": settings["name"],
        "version": __version__,
        "role": settings["role"],
        "time": station.clock.unix(),
        "local_time": station.clock.local(),
        "sensors": {gauge.name: _sensor(gauge) for gauge in station.sensors.gauges},
        "fan": {
            "on": controller.fan,
            "second_on": controller.second,
            "reason": controller.reason,
            "sentence": sentence(controller),
            "mode": controller.mode,
            "manual_left_s": max(0, (controller.manual_until or now) - now),
            "run_s": controller.fan_seconds,
            "starts": controller.starts,
            "litres": _rounded(controller.litres),
            "offset_k": _rounded(controller.offset),
        },
        "mould_index": _rounded(controller.mould_index),
        "warnings": list(controller.warnings),
        "notices": [{"code": code, "subject": subject} for code, subject in station.notices],
        "calibration": station.calibration.report() if station.calibration else None,
        "network": {name: network.get(name) for name in _NETWORK},
        "system": {
            "uptime_s": now,
            "samples": station.samples,
            "reset_cause": station.reset_cause,
            "free_heap": gc.mem_free() or None,
            "late_ms": network.get("late_ms"),
            "setup_mode": "setup" in network,
        },
    }


def _rounded(value: "float | None") -> "float | None":
    return None if value is None else round(value, 2)


def _sensor(gauge: "Gauge") -> "dict[str, Any]":
    air = gauge.air
    return {
        "chip": gauge.kind,
        "fault": gauge.fault,
        "warning": gauge.warning,
        "temperature_c": _rounded(gauge.temperature),
        "humidity_pct": _rounded(air.humidity) if air else None,
        "dew_point_c": _rounded(air.dew_point) if air else None,
        "absolute_g_m3": _rounded(air.absolute) if air else None,
        "pressure_hpa": _rounded(air.pressure) if air else None,
    }
