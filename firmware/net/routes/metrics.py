"""A snapshot in Prometheus's text format. An unknown value has no sample."""

from microdot import Response

from ..state import snapshot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from microdot import Request

    from firmware.station import Station


async def metrics(station: "Station", _: "Request") -> "Response":
    kind = "text/plain; version=0.0.4; charset=utf-8"
    return Response(_families(snapshot(station)), 200, {"Content-Type": kind})


def _families(state: "dict[str, Any]") -> "Iterator[str]":
    sensors, fan, system = state["sensors"], state["fan"], state["system"]
    for name, key, help in (
        ("temperature_celsius", "temperature_c", "Temperature"),
        ("humidity_percent", "humidity_pct", "Relative humidity"),
        ("dew_point_celsius", "dew_point_c", "Dew point"),
        ("absolute_humidity_grams_per_cubic_meter", "absolute_g_m3", "Absolute humidity"),
        ("pressure_hectopascals", "pressure_hpa", "Air pressure where the sensor is"),
    ):
        yield _family(name, help, {f'{{sensor="{at}"}}': sensors[at][key] for at in sensors})
    trusted = {f'{{sensor="{at}"}}': int(not sensors[at]["fault"]) for at in sensors}
    yield _family("sensor_ok", "1 while the sensor gives trusted readings", trusted)
    yield _family("info", "The firmware's version", {f'{{version="{state["version"]}"}}': 1})
    yield _family("fan_reason", "Why the fan is as it is", {f'{{reason="{fan["reason"]}"}}': 1})
    for name, value, help in (
        ("fan_on", int(fan["on"]), "1 while the main relay is closed"),
        ("second_relay_on", int(fan["second_on"]), "1 while the second relay is closed"),
        ("fan_run_seconds_total", fan["run_s"], "Time that the fan has run"),
        ("fan_starts_total", fan["starts"], "Starts of the fan"),
        ("water_removed_liters", fan["litres"], "Estimate of the water removed, net"),
        ("mould_index", state["mould_index"], "0 none, 1 microscopic, 3 visible, 6 covered"),
        ("problems", len(state["warnings"]) + len(state["notices"]), "Warnings and notices"),
        ("wifi_signal_dbm", state["network"]["rssi"], "Strength of the Wi-Fi signal"),
        ("uptime_seconds", system["uptime_s"], "Time since the last start"),
        ("free_heap_bytes", system["free_heap"], "Free heap, before any collection"),
        ("step_late_seconds", system["late_ms"] / 1000, "Longest delay of a control step"),
    ):
        yield _family(name, help, {"": value})


def _family(name: str, help: str, samples: "dict[str, Any]") -> str:
    kind = "counter" if name.endswith("_total") else "gauge"
    text = f"# HELP dewpilot_{name} {help}.\n# TYPE dewpilot_{name} {kind}\n"
    for labels, value in samples.items():
        if value is not None:
            text += f"dewpilot_{name}{labels} {value}\n"
    return text
