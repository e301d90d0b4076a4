"""What the owner can ask for, other than settings."""

from ..server import refusal
from .body import json_object

TYPE_CHECKING = False
if TYPE_CHECKING:
    from microdot import Request

    from firmware.station import Station

_YEAR_2025, _YEAR_2100 = 1_735_689_600, 4_102_444_800


async def set_manual(station: "Station", request: "Request") -> None:
    sent = await json_object(request)
    mode, minutes = sent.pop("mode", None), sent.pop("minutes", None)
    if sent or mode not in ("on", "off", "auto"):
        raise refusal(400, "send mode (on, off or auto) and, if you like, minutes")
    if minutes is not None and not (type(minutes) is int and 1 <= minutes <= 1440):
        raise refusal(400, "minutes must be a whole number from 1 to 1440")
    if station.settings["role"] == "display":
        raise refusal(409, "the role display switches nothing")
    station.set_manual(mode, minutes)


async def set_clock(station: "Station", request: "Request") -> None:
    time = (await json_object(request)).get("time")
    if type(time) is not int or not _YEAR_2025 <= time < _YEAR_2100:
        raise refusal(400, "time must be whole Unix seconds, from 2025 to 2099")
    station.clock.set(time)


async def start_calibration(station: "Station", _: "Request") -> None:
    if not station.sensors.outdoor:
        raise refusal(409, "calibration matches two sensors, and this board reads one")
    station.start_calibration()


async def stop_calibration(station: "Station", _: "Request") -> None:
    station.stop_calibration()


async def reset_learning(station: "Station", _: "Request") -> None:
    station.controller.reset_learning()
    station.save()


async def acknowledge(station: "Station", _: "Request") -> None:
    station.acknowledge()


async def restart(station: "Station", _: "Request") -> None:
    station.restart()
