"""A simulated terrarium under the real firmware: starts against time in the band."""

import argparse
from typing import Any

from dewpilot import options
from dewpilot.simulator.cpython import Simulation
from dewpilot.tables import format_table
from firmware.control.schedule import within
from firmware.settings.values import minute_of_day

_DAYS = 3
_NARROW = {"day_low": 70, "day_high": 72, "night_low": 70, "night_high": 72}
_CASES: dict[str, dict[str, Any]] = {
    "Default bands": {},
    "Default bands, min_pause_min=20": {"min_pause_min": 20},
    "70 to 72 %": _NARROW,
    "70 to 72 %, min_pause_min=20": _NARROW | {"min_pause_min": 20},
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_settings_arguments(parser)


def run(args: argparse.Namespace) -> int:
    chosen = options.chosen_settings(args, {"role": "habitat", "display": "none"})
    rows = [[f"{_DAYS} simulated days", "Starts", "Time in the band"]]
    for name, case in _CASES.items():
        starts, share = trial(chosen | case | {"band_unit": "rh"})
        rows.append([name, str(starts), f"{100 * share:.1f} %"])
    print(format_table(rows))
    return 0


def trial(chosen: dict[str, Any]) -> tuple[int, float]:
    """By the model's true humidity, each minute."""
    in_band = []
    with Simulation(chosen) as simulation:
        world, settings = simulation.world, simulation.world.settings
        night = [minute_of_day(settings[name]) for name in ("night_from", "day_from")]

        def look() -> None:
            band = "night" if within(int(world.second_of_year()) // 60 % 1440, *night) else "day"
            rh = world.indoor_air()[1]
            in_band.append(settings[band + "_low"] <= rh <= settings[band + "_high"])

        world.board.timeline.every(60, look)
        simulation.run(_DAYS * 86400)
    return world.fan_starts, sum(in_band) / len(in_band)
