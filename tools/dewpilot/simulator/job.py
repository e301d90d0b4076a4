"""A job: all that a run needs, as a dict that JSON can carry to MicroPython."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from dewpilot.logs.read.weather import Weather, read_weather
from dewpilot.simulator.world import weather as world_weather
from firmware.settings import schema
from firmware.settings import store as stored_settings

Job = dict[str, Any]

#: What a 64-bit MicroPython needs for 100 bytes of a board's heap. Measured against a 32-bit one,
#: with display, page and MQTT; it depends on the firmware's share of pointers.
HEAP_PERCENT = 155
DEFAULT_START_HOUR = 24 * 120


@cache
def greensboro() -> Weather:
    """The weather year that ships with the package; its credit stands beside it."""
    return read_weather(Path(__file__).with_name("weather") / "greensboro.csv")


def steady_weather(t_c: float, rh: float, p_hpa: float = 1000.0) -> Weather:
    return Weather([(t_c, rh, p_hpa)], 0)


def make_job(
    settings: Mapping[str, Any] | None = None,
    *,
    weather: Weather | None = None,
    start_hour: int = DEFAULT_START_HOUR,
    seconds: float = 0,
    cellar: str = "masonry",
    settle_days: int = 2,
    faults: Sequence[tuple[str, float, float]] = (),
    pictures: Sequence[tuple[str, float]] = (),
    clock_set: bool = True,
    network: bool = False,
    board: str | None = None,
    start_unix: int | None = None,
    seed: int = 1,
    makes: Mapping[str, str] | None = None,
) -> Job:
    """settings: those chosen. With none, the board has never had a settings file.

    start_hour is of the year. A fault is (kind, at_s, duration_s). A picture of the display is
    (label, at_s). `network` fits the radio although the settings name no Wi-Fi. `board` is one
    of world.esp32.memory.BOARDS, whose memory the firmware then gets on MicroPython.
    `start_unix` is the true time at the start, if that is not start_hour of 2025. `makes` chooses
    the simulated "indoor" and "outdoor" thermometer, and the "fan" and "second" plug.
    """
    weather = weather or greensboro()
    return {
        "chosen": dict(settings or {}),
        "settings": vars(schema.complete(dict(settings or {}))),
        "weather": world_weather.pack(weather.hours),
        "first_hour": weather.first_hour,
        "start_hour": start_hour + (8760 if start_hour < weather.first_hour else 0),
        "seconds": seconds,
        "cellar": cellar,
        "settle_days": settle_days,
        "faults": list(faults),
        "pictures": list(pictures),
        "clock_set": clock_set,
        "network": network,
        "board": board,
        "heap_percent": HEAP_PERCENT,
        "start_unix": start_unix,
        "seed": seed,
        "makes": dict(makes or {}),
    }


def settings_files(job: Job) -> dict[str, bytes]:
    """What `dewpilot deploy` would have stored for the job's settings."""
    return dict(stored_settings.files(job["chosen"])) if job["chosen"] else {}
