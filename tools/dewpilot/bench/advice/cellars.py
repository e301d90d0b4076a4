"""The truth: the simulator's cellar, of another structure than the fitted one, drawn at random.

It also has what the fit knows nothing of: gusts, a door, loads of laundry, a house whose heating
wanders, dew in a corner, and a logged year that is not the typical one.
"""

import copy
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.signal import lfilter
from scipy.stats import qmc

from dewpilot.bench.rule.contenders import STEP_S, Firmware
from dewpilot.bench.rule.trial import Sensors, Trouble
from dewpilot.logs.read.units import Values
from dewpilot.logs.read.weather import Weather
from dewpilot.simulator.world.cellar import YEAR_H, Cellar, Design

ADVISE_DAYS, REPORT_DAYS = 21, 90
STEPS_AN_HOUR = 3600 // STEP_S

# Each is drawn evenly on a logarithmic scale.
_RANGES = {
    "volume_m3": (40, 150),
    "leak_per_h": (0.08, 0.7),
    "fan_per_h": (0.7, 3),
    "film_w_k": (3, 8),
    "skin_j_k": (0.04e6, 0.15e6),
    "core_w_k": (5, 20),
    "core_j_k": (0.5e6, 3e6),
    "ground_w_k": (0.2, 1.5),
    "depth_m": (0.8, 2.5),
    "ceiling_w_k": (0.3, 1.5),
    "house_c": (18, 23),
    "skin_kg": (0.05, 0.3),
    "core_kg": (0.5, 5),
    "film_kg_s_pa": (1e-9, 2e-8),
    "core_kg_s_pa": (0.3e-9, 3e-9),
    "ground_kg_s_pa": (4e-11, 3e-9),
}


@dataclass(frozen=True)
class Case:
    climate: str
    weather: Weather
    design: dict[str, float]
    first_day: int  # of the logs
    error_sign: int  # the outdoor sensor errs the other way
    lag_min: float
    seed: int


@dataclass(frozen=True)
class Life:
    """Rows of t_in, rh_in, t_out, rh_out and fan as logged, and what was true."""

    rows: Values
    mean_rh: float
    mould_index: float
    litres: float

    @property
    def fan_hours(self) -> float:
        return float(self.rows[:, 4].sum() / STEPS_AN_HOUR)


def draw_cases(climates: dict[str, Weather], count: int, seed: int) -> list[Case]:
    """A Latin hypercube, so that even a few cellars span every range and season."""
    cases = []
    draws = qmc.LatinHypercube(len(_RANGES) + 3, rng=seed).random(count).tolist()
    for number, (season, lag, laundry, *shares) in enumerate(draws):
        design = {
            name: low * (high / low) ** share
            for (name, (low, high)), share in zip(_RANGES.items(), shares, strict=True)
        }
        floor_m2 = design["volume_m3"] / 2.2
        design |= {
            "ceiling_m2": floor_m2,
            "wall_m2": floor_m2 + 12 * math.sqrt(floor_m2),
            "corner_depth_m": design["depth_m"] + 1,
            "laundry_kg": 1 + 8 * laundry if laundry < 0.25 else 0,
        }
        climate = list(climates)[number % len(climates)]
        sign = (-1, 1)[number // len(climates) % 2]
        cases.append(
            Case(
                climate,
                climates[climate],
                design,
                int(365 * season),
                sign,
                5 + 40 * lag,
                1000 * seed + number,
            )
        )
    return cases


class Truth:
    """A cellar that has settled with no fan, in the typical year or in the one that is logged."""

    def __init__(self, case: Case, logged: bool) -> None:
        self._case = case
        random = np.random.default_rng([case.seed, logged])
        weather = np.roll(case.weather.hours[:YEAR_H], case.weather.first_hour, axis=0)
        if logged:
            weather = np.roll(weather, 24 * random.integers(-10, 11), axis=0)
            weather[:, 0] += random.normal(0, 0.7)
        self._weather = weather
        gusts, self._heating_k = (_wander(random, hours) for hours in (12, 96))
        door = random.random(YEAR_H) < 1 / 48
        self._extra_leak = case.design["leak_per_h"] * (np.exp(0.4 * gusts - 0.08) - 1) + door
        self._first_hour = 24 * case.first_day * logged
        self._settled = Cellar(Design(**case.design), weather.tolist())
        self._settled.settle(3600 * self._first_hour, days=240)

    def live(self, days: int, settings: dict[str, Any] | None = None) -> Life:
        """With the firmware, learning from a cold start, if there are settings for it."""
        case, cellar = self._case, copy.copy(self._settled)
        cellar.design = copy.copy(cellar.design)
        cellar.reset_totals()
        sensors = Sensors(cellar, case.lag_min, Trouble(), case.error_sign)
        firmware = None if settings is None else Firmware(settings)
        hours = self._first_hour + np.arange(days * 24 * STEPS_AN_HOUR) / STEPS_AN_HOUR
        columns = (*self._weather.T, self._extra_leak, self._heating_k)
        steps = np.column_stack(
            [hours, *(np.interp(hours, np.arange(YEAR_H), x, period=YEAR_H) for x in columns)]
        )
        rows, total_rh, fan = [], 0.0, False
        for step, (hour, t, rh, p, extra_leak, heating_k) in enumerate(steps.tolist()):
            cellar.extra_leak_per_h = extra_leak
            cellar.design.house_c = case.design["house_c"] + 0.7 * heating_k
            indoor, outdoor = sensors.read(0, hour % 24, (t, rh), fan)
            fan = firmware is not None and firmware.decide(step * STEP_S, indoor, outdoor)
            rows.append((*indoor, *outdoor, fan))
            cellar.step(STEP_S, 3600 * hour, t, rh, p, fan)
            total_rh += cellar.humidity
        litres = cellar.litres_out - cellar.litres_in
        return Life(np.array(rows), total_rh / len(rows), cellar.mould.peak, litres)


def _wander(random: np.random.Generator, hours: float) -> Values:
    """Noise of deviation 1 that takes so long to forget."""
    kept = math.exp(-1 / hours)
    return np.asarray(lfilter([math.sqrt(1 - kept**2)], [1, -kept], random.normal(size=YEAR_H)))
