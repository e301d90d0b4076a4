"""Would a fan help? The fitted rooms through a year, with no fan and with the board's rule."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dewpilot.logs.progress import progress
from dewpilot.logs.read.units import Values

from . import estimate as ranges
from .board import Board
from .climate import YEAR_H, saturation_pa
from .estimate import Estimate, Tariff, Work
from .fit import Fit, Run
from .room import Rooms, Traits

LEAST_DAYS = 10
FLOW_DOUBT = 1.25
DAMP_RH = 70  # of the air, when a wall 2 K colder reaches the 80 % at which mould starts
USUAL_CHANGES_PER_H = 1.5

_OTHER_CHANGES_PER_H = (0.75, USUAL_CHANGES_PER_H, 3)
_STEP_H = 2  # the firmware's rule takes most of the time
_MONTH_STARTS = 24 // _STEP_H * np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
_YEAR_DOUBT_RH, _MONTH_DOUBT_RH = 4.6, 5.0
_REACHED_SHARE = 0.8  # of these rooms' gain, by a board in the simulator (docs/advice.md)
_HARMLESS_MOULD, _BEARABLE_MOULD = 1, 2
_WORTH_A_FAN_RH = 2.5
_GOOD_ENOUGH = 0.7  # of what the best size takes off


@dataclass(frozen=True)
class Year:
    mean_rh: Estimate
    monthly_rh: list[Estimate]
    damp_months: list[int]  # 1 is January
    mould_index: Estimate
    lowest_c: Estimate


@dataclass(frozen=True)
class FanYear(Year, Work):
    m3_h: float
    rh_drop: Estimate
    hours: Estimate


@dataclass(frozen=True)
class Water:
    source: str  # ground, air, both, unsure; or none, in a room that is never damp
    ground_share: Estimate  # of the dampness; laundry counts as ground


@dataclass(frozen=True)
class Forecast:
    action: str  # nothing, fan, fan_and_dehumidifier or dehumidifier
    advised_m3_h: float | None
    water: Water
    no_fan: Year
    fan: FanYear
    other_fans: list[FanYear]


def other_sizes(volume_m3: float, fan_m3_h: float) -> list[float]:
    sizes = (float(f"{changes * volume_m3:.2g}") for changes in _OTHER_CHANGES_PER_H)
    return [size for size in sizes if not 1 / 1.45 < size / fan_m3_h < 1.45]


def forecast(fit: Fit, board: Board, tariff: Tariff, others: Sequence[float] = ()) -> Forecast:
    sizes = [fit.site.fan_m3_h, *others]
    (bare, sealed, *aired), running = _live_a_year(fit, board, sizes)
    no_fan, fans = _year(bare, board), []
    for size, ideal, on in zip(sizes, aired, running, strict=True):
        watts = tariff.watts and tariff.watts * size / sizes[0]
        air_m3 = _REACHED_SHARE * on * size * fit.traits.flow_share
        run = _part_way(bare, ideal)
        fans.append(
            FanYear(
                **vars(_year(run, board)),
                **vars(ranges.work(ideal, air_m3, on.sum(0), size, replace(tariff, watts=watts))),
                m3_h=size,
                rh_drop=ranges.rh_drop((bare.rh - run.rh).mean(0)),
                hours=ranges.amount(on.sum(0)),
            )
        )
    action, advised = choose(no_fan, fans)
    water = _water(bare, sealed, bool(no_fan.damp_months))
    return Forecast(action, advised, water, no_fan, fans[0], fans[1:])


def _live_a_year(fit: Fit, board: Board, sizes: list[float]) -> tuple[list[Run], list[Values]]:
    """Each room as it is, with no water of its own, and with each fan; and the fans' hours."""
    count, cases, climate = fit.scores.shape[1], 2 + len(sizes), fit.site.climate
    traits = Traits(np.tile(fit.scores, cases), fit.site)
    traits.ground_kg_s_pa[count : 2 * count] = traits.source_kg_s[count : 2 * count] = 0
    rooms = Rooms(traits, fit.site, 0, _STEP_H)
    flows = np.repeat([0, 0, *sizes], count)
    aired = slice(2 * count, None)
    controllers = board.controllers(count * len(sizes))
    t, pa, on = np.zeros((3, YEAR_H // _STEP_H, count * cases))
    t_out, pa_out = (x.reshape(-1, _STEP_H).mean(1) for x in (climate.t, climate.pa))
    outdoors = np.column_stack([t_out, 100 * pa_out / saturation_pa(t_out)]).tolist()
    for step, outdoor in enumerate(progress("living a year", " steps", outdoors)):
        indoor = rooms.t[aired], rooms.rh[aired]
        on[step, aired] = controllers.decide(step * _STEP_H, *indoor, *outdoor)
        rooms.step(t_out[step], pa_out[step], on[step] * flows)
        t[step], pa[step] = rooms.t, rooms.pa
    airs = zip(np.hsplit(t, cases), np.hsplit(pa, cases), strict=True)
    runs = [Run(*air, t_out[:, None], pa_out[:, None]) for air in airs]
    return runs, np.hsplit(on * _STEP_H, cases)[2:]


def _part_way(bare: Run, ideal: Run) -> Run:
    t, pa = _REACHED_SHARE * (ideal.t - bare.t), _REACHED_SHARE * (ideal.pa - bare.pa)
    return replace(bare, t=bare.t + t, pa=bare.pa + pa)


def _year(run: Run, board: Board) -> Year:
    rh = run.rh
    months = [
        ranges.mean_rh(month.mean(0), _MONTH_DOUBT_RH) for month in np.split(rh, _MONTH_STARTS[1:])
    ]
    return Year(
        ranges.mean_rh(rh.mean(0), _YEAR_DOUBT_RH),
        months,
        [number for number, month in enumerate(months, 1) if month.best >= DAMP_RH],
        ranges.mould(board.peak_mould(run.t, rh, _STEP_H)),
        ranges.estimate(run.t.min(0), doubt=0.7),
    )


def _water(bare: Run, sealed: Run, damp: bool) -> Water:
    """How much of the dampness would go if the room had no water but the outdoor air's."""
    now, left = (np.maximum(0, run.rh - DAMP_RH).mean(0) + 1e-6 for run in (bare, sealed))
    share = ranges.estimate(1 - left / now, doubt=0.05, within=(0, 1))
    if not damp:
        return Water("none", share)
    if share.low < 1 / 4 and share.high > 3 / 4:
        return Water("unsure", share)
    return Water("ground" if share.best > 2 / 3 else "air" if share.best < 1 / 3 else "both", share)


def choose(no_fan: Year, fans: list[FanYear]) -> tuple[str, float | None]:
    """What to do, and with which fan: the one asked about if it will do, or else the smallest."""
    if no_fan.mould_index.best < _HARMLESS_MOULD:
        return "nothing", None
    fans = [fans[0], *sorted(fans[1:], key=lambda fan: fan.m3_h)]
    for fan in fans:
        if fan.mould_index.best < min(_BEARABLE_MOULD, no_fan.mould_index.best / 2):
            return "fan", fan.m3_h
    most = max(fan.rh_drop.best for fan in fans)
    if most < _WORTH_A_FAN_RH:
        return "dehumidifier", None
    fan = next(f for f in fans if f.rh_drop.best >= max(_WORTH_A_FAN_RH, _GOOD_ENOUGH * most))
    return "fan" if fan.mould_index.best < _BEARABLE_MOULD else "fan_and_dehumidifier", fan.m3_h
