"""Would a fan help? The fitted rooms through a year, with no fan and with the board's rule."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dewpilot.logs.progress import progress
from dewpilot.logs.read.units import Values

from . import estimate as ranges
from . import verdict
from .board import Board
from .climate import YEAR_H, saturation_pa
from .estimate import Estimate, Tariff, Work
from .fit import Fit
from .room import Rooms, Run, Traits

LEAST_DAYS = 10
FLOW_DOUBT = 1.25
USUAL_CHANGES_PER_H = 1.5

_OTHER_CHANGES_PER_H = (0.75, USUAL_CHANGES_PER_H, 3)
_STEP_H = 2  # the firmware's rule takes most of the time


@dataclass(frozen=True)
class Year:
    mean_rh: Estimate
    season_rh: Estimate  # of the three dampest months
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
    action: str  # one of verdict.ACTIONS
    or_action: str | None  # another that the ranges allow
    advised_m3_h: float | None
    damp_rh: int
    heated_c: float | None
    water: Water
    no_fan: Year
    fan: FanYear
    other_fans: list[FanYear]

    @property
    def advised_fan(self) -> FanYear:
        """It is the one asked about, unless another size is advised."""
        return next((f for f in self.other_fans if f.m3_h == self.advised_m3_h), self.fan)


def other_sizes(volume_m3: float, fan_m3_h: float) -> list[float]:
    sizes = (float(f"{changes * volume_m3:.2g}") for changes in _OTHER_CHANGES_PER_H)
    return [size for size in sizes if not 1 / 1.45 < size / fan_m3_h < 1.45]


def forecast(fit: Fit, board: Board, tariff: Tariff, others: Sequence[float] = ()) -> Forecast:
    sizes = [fit.site.fan_m3_h, *others]
    (bare, sealed, *aired), running = _live_a_year(fit, board, sizes)
    no_fan, fans, effects = _year(bare, board), [], []
    for size, run, on in zip(sizes, aired, running, strict=True):
        own_tariff = tariff.resized(size / sizes[0])
        air_m3, drops = on * size * fit.traits.flow_share, (bare.rh - run.rh).mean(0)
        effects.append(verdict.Effect(size, _season_rh(run), drops))
        drop, year = ranges.rh_drop(drops), _year(run, board)
        mean_rh = year.mean_rh.moved_to(no_fan.mean_rh.best - drop.best)  # Medians don't subtract.
        fans.append(
            FanYear(
                **vars(replace(year, mean_rh=mean_rh)),
                **vars(ranges.work(run, air_m3, on.sum(0), size, own_tariff)),
                m3_h=size,
                rh_drop=drop,
                hours=ranges.amount(on.sum(0)),
            )
        )
    chosen = verdict.choose_fan(effects, board.damp_rh)
    action, or_action = verdict.decide(_season_rh(bare), chosen, board.damp_rh)
    return Forecast(
        action,
        or_action,
        chosen.m3_h if action.startswith("fan") else None,
        board.damp_rh,
        fit.site.heated_c,
        _water(bare, sealed, board.damp_rh, bool(no_fan.damp_months)),
        no_fan,
        fans[0],
        fans[1:],
    )


def _live_a_year(fit: Fit, board: Board, sizes: list[float]) -> tuple[list[Run], list[Values]]:
    """Each room as it is, with no water of its own, and with each fan; and the fans' hours."""
    count, cases, climate = fit.scores.shape[1], 2 + len(sizes), fit.site.climate
    traits = Traits(np.tile(fit.scores, cases), fit.site)
    traits.load_kg *= traits.washing_share
    for water in (traits.ground_kg_s_pa, traits.source_kg_s, traits.load_kg):
        water[count : 2 * count] = 0
    loads_per_h = fit.record.loads_per_h
    rooms = Rooms(traits, fit.site, 0, _STEP_H, loads_per_h)
    loads = np.diff(np.floor(loads_per_h * np.arange(0, YEAR_H + 1, _STEP_H))).tolist()
    flows = np.repeat([0, 0, *sizes], count)
    aired = slice(2 * count, None)
    controllers = board.controllers(count * len(sizes))
    t, pa, on = np.zeros((3, YEAR_H // _STEP_H, count * cases))
    t_out, pa_out = (x.reshape(-1, _STEP_H).mean(1) for x in (climate.t, climate.pa))
    outdoors = np.column_stack([t_out, 100 * pa_out / saturation_pa(t_out)]).tolist()
    for step, outdoor in enumerate(progress("simulating a year", " steps", outdoors)):
        indoor = rooms.t[aired], rooms.rh[aired]
        on[step, aired] = controllers.decide(step * _STEP_H, *indoor, *outdoor)
        rooms.step(t_out[step], pa_out[step], on[step] * flows, rooms.thermostat_c, loads[step])
        t[step], pa[step] = rooms.t, rooms.pa
    airs = zip(np.hsplit(t, cases), np.hsplit(pa, cases), strict=True)
    runs = [Run(*air, t_out[:, None], pa_out[:, None]) for air in airs]
    return runs, np.hsplit(on * _STEP_H, cases)[2:]


def _season_rh(run: Run) -> Values:
    return verdict.season_rh(verdict.monthly(run.rh))


def _year(run: Run, board: Board) -> Year:
    months = [ranges.mean_rh(month, ranges.MONTH_DOUBT_RH) for month in verdict.monthly(run.rh)]
    return Year(
        ranges.mean_rh(run.rh.mean(0), ranges.YEAR_DOUBT_RH),
        ranges.mean_rh(_season_rh(run), ranges.SEASON_DOUBT_RH),
        months,
        [number for number, month in enumerate(months, 1) if month.best >= board.damp_rh],
        ranges.mould(board.peak_mould(run.t, run.rh, _STEP_H)),
        ranges.estimate(run.t.min(0), doubt=0.7),
    )


def _water(bare: Run, sealed: Run, damp_rh: float, damp: bool) -> Water:
    """How much of the dampness would go if the room had no water but the outdoor air's."""
    now, left = (np.maximum(0, run.rh - damp_rh).mean(0) + 1e-6 for run in (bare, sealed))
    share = ranges.estimate(1 - left / now, doubt=0.05, within=(0, 1))
    if not damp:
        return Water("none", share)
    if share.low < 1 / 4 and share.high > 3 / 4:
        return Water("unsure", share)
    return Water("ground" if share.best > 2 / 3 else "air" if share.best < 1 / 3 else "both", share)
