"""The forecast against persistence. Weather years have no rain, so damp air stands in for it."""

import argparse

import numpy as np

from dewpilot.bench.rule import read_climates
from dewpilot.errors import UserError
from dewpilot.logs.read.weather import Weather
from dewpilot.tables import format_table
from firmware.control.forecast import forecast

_WET = ("changeable", "worsening", "rain", "stormy")
_AHEAD_H = 12
_YEAR_H = 8760
_MEAN_SEA_LEVEL_HPA = 1016  # in the middle latitudes; it stands in for the station's altitude


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("weather", nargs="*", help="weather years (default: Greensboro, NC)")


def run(args: argparse.Namespace) -> int:
    heads = "Forecast right", "Persistence right", "Damp after a wet forecast", "After a dry one"
    scores = {name: score(weather) for name, weather in read_climates(args.weather).items()}
    scores["all"] = list(np.mean(list(scores.values()), axis=0))
    rows = [[name, *(f"{100 * share:.0f} %" for share in row)] for name, row in scores.items()]
    print(format_table([["Weather", *heads], *rows]))
    return 0


def score(weather: Weather) -> list[float]:
    """A half day is damp if its RH is further above that of its season and hour than most are."""
    if len(weather.hours) < _YEAR_H:
        raise UserError("the forecast is scored on whole years of weather, and this is less")
    _, rh, hpa = np.array(weather.hours[:_YEAR_H]).T
    usual = np.median([np.roll(rh, 24 * days) for days in range(-15, 16)], axis=0)
    excess = sum(np.roll(rh - usual, -hours) for hours in range(1, _AHEAD_H + 1))
    damp = np.asarray(excess > np.median(excess))
    hpa = hpa * _MEAN_SEA_LEVEL_HPA / hpa.mean()
    wet = np.array([code in _WET for code in map(forecast, hpa, hpa - np.roll(hpa, 3))])
    shares = wet == damp, np.roll(damp, _AHEAD_H) == damp, damp[wet], damp[~wet]
    return [float(np.mean(share)) for share in shares]
