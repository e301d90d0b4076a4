"""Put a cellar's logs to advise and report, and set their ranges beside the truth."""

from dataclasses import dataclass, field
from datetime import UTC, datetime

import numpy as np

from dewpilot.advice import forecast, hindsight
from dewpilot.advice.board import Board
from dewpilot.advice.climate import Climate
from dewpilot.advice.command import USUAL_VOLUME_M3
from dewpilot.advice.estimate import Estimate, Tariff
from dewpilot.advice.fit import fit
from dewpilot.advice.record import Record, check, hourly
from dewpilot.advice.room import Site
from dewpilot.bench.rule.contenders import STEP_S
from dewpilot.errors import UserError
from dewpilot.logs.read.series import Series
from dewpilot.logs.read.units import Values

from .cellars import ADVISE_DAYS, REPORT_DAYS, STEPS_AN_HOUR, Case, Life, Truth

NEW_YEAR = datetime(2025, 1, 1, tzinfo=UTC)


@dataclass
class Result:
    climate: str
    first_day: int
    design: dict[str, float]
    logged_rh: float
    figures: dict[str, tuple[float, Estimate]] = field(default_factory=dict)  # truth, estimate
    refusals: list[str] = field(default_factory=list)


def as_record(first_day: int, rows: Values) -> Record:
    seconds = NEW_YEAR.timestamp() + 86400 * first_day + STEP_S * np.arange(len(rows))
    unknown = np.full(len(rows), np.nan)
    times = np.column_stack([seconds, np.arange(len(rows)), seconds, unknown, rows[:, 4]])
    indoor, outdoor = (
        Series("", times, np.column_stack([air, unknown]), False)
        for air in np.hsplit(rows[:, :4], 2)
    )
    return hourly(indoor, outdoor, Board({}))


def run_case(case: Case) -> Result:
    logged = Truth(case, logged=True)
    bare = logged.live(REPORT_DAYS)
    weeks = as_record(case.first_day, bare.rows[: ADVISE_DAYS * 24 * STEPS_AN_HOUR])
    result = Result(case.climate, case.first_day, case.design, float(weeks.rh_in.mean()))
    for ask in (lambda: _advise(case, weeks), lambda: _report(case, bare, logged)):
        try:
            result.figures |= ask()  # type: ignore[no-untyped-call]
        except UserError as refusal:
            result.refusals.append(str(refusal))
    return result


def _advise(case: Case, record: Record) -> dict[str, tuple[float, Estimate]]:
    check(record, forecast.LEAST_DAYS)
    volume_m3 = case.design["volume_m3"]
    fan_m3_h = volume_m3 * case.design["fan_per_h"]
    site = Site(Climate.of(case.weather), volume_m3, fan_m3_h, forecast.FLOW_DOUBT)
    found = forecast.forecast(fit(record, site), Board({}), Tariff())
    typical = Truth(case, logged=False)
    bare, aired = typical.live(365), typical.live(365, settings={})
    return {
        "year_rh": (bare.mean_rh, found.no_fan.mean_rh),
        "year_drop": (bare.mean_rh - aired.mean_rh, found.fan.rh_drop),
        "year_hours": (aired.fan_hours, found.fan.hours),
        "year_mould": (bare.mould_index, found.no_fan.mould_index),
    }


def _report(case: Case, bare: Life, logged: Truth) -> dict[str, tuple[float, Estimate]]:
    """With no flags: it is told neither the room's size nor the fan's."""
    aired = logged.live(REPORT_DAYS, settings={})
    record = as_record(case.first_day, aired.rows)
    check(record, hindsight.LEAST_DAYS)
    site = hindsight.site_of(
        record, USUAL_VOLUME_M3, forecast.USUAL_CHANGES_PER_H * USUAL_VOLUME_M3
    )
    found, _ = hindsight.hindsight(record, fit(record, site), Board({}), Tariff())
    return {
        "past_drop": (bare.mean_rh - aired.mean_rh, found.rh_drop),
        "past_litres": (aired.litres, found.litres),
    }
