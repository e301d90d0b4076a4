"""What is, and what has happened."""

from ..state import snapshot
from . import json_list

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from microdot import Request, Response

    from firmware.station import Station


async def state(station: "Station", _: "Request") -> "dict[str, Any]":
    return snapshot(station)


async def events(station: "Station", _: "Request") -> "Response":
    listed = (
        {"time" if clock_set else "uptime_s": time, "code": code, "detail": detail}
        for time, clock_set, code, detail in station.events.read()
    )
    return json_list("events", listed, {})
