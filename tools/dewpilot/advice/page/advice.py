"""The page of `advise`."""

import numpy as np

from ..climate import YEAR_H
from ..estimate import Estimate
from ..fit import Fit
from ..forecast import DAMP_RH, Forecast, Year
from ..question import Question
from . import charts, common
from .layout import Chart, Page, Section, Table
from .words import Words

_TONES = {"nothing": "good", "fan": "good", "fan_and_dehumidifier": "mixed", "dehumidifier": "bad"}
_OTHER_CLIMATE_K = 6
_VISIBLE_MOULD = 3


def advice_page(question: Question, fit: Fit, found: Forecast, place: str) -> Page:
    words = Words(question.language, question.unit, question.currency)
    floor = words.temperature(question.board.indoor_min_c)
    return Page(
        words.language,
        words("advice_title"),
        common.subject(question, words),
        words(f"do_{found.action}", flow=words.flow(found.advised_m3_h or 0)),
        _TONES[found.action],
        _reasons(found, words),
        common.warnings(question, fit, words) + _warnings(question, fit, found, words),
        Chart(
            words("year_chart", flow=words.flow(found.fan.m3_h)),
            charts.year(found.no_fan.monthly_rh, found.fan.monthly_rh, words),
        ),
        _table(found, words),
        words("key"),
        [
            _sizes(found, words),
            common.the_record(question, words),
            common.method(question, fit, words, words("advice_method", place=place, floor=floor)),
        ],
    )


def _reasons(found: Forecast, words: Words) -> list[str]:
    bare = found.no_fan
    peak = max(range(12), key=lambda month: bare.monthly_rh[month].best)
    now = words(
        "damp" if bare.damp_months else "not_damp",
        mean=words.estimate(bare.mean_rh, 0, "%"),
        limit=DAMP_RH,
        when=words.months(bare.damp_months),
        month=words.month(peak + 1),
        peak=words.estimate(bare.monthly_rh[peak], 0, "%"),
    )
    if bare.damp_months:
        now += " " + words(f"water_{found.water.source}")
    fans = [found.fan, *found.other_fans]
    fan = next((fan for fan in fans if fan.m3_h == found.advised_m3_h), found.fan)
    effect = words(
        "fan_effect",
        flow=words.flow(fan.m3_h),
        drop=words.estimate(fan.rh_drop, 1, words("points")),
    )
    if bare.mould_index.best >= 1:
        effect += " " + words(
            "mould_change",
            before=words.estimate(bare.mould_index, 1),
            after=words.estimate(fan.mould_index, 1),
        )
    then = words(f"then_{found.action}", when=words.months(fan.damp_months or [peak + 1]))
    return [now, effect, then]


def _warnings(question: Question, fit: Fit, found: Forecast, words: Words) -> list[str]:
    record = question.record
    usual_c = fit.site.climate.t[(record.first_hour + np.arange(record.hours)) % YEAR_H]
    doubts = {
        "other_climate": abs((record.t_out - usual_c).mean()) > _OTHER_CLIMATE_K,
        "volume_guessed": question.volume_is_guess,
        "log_again": found.action == "nothing" and found.no_fan.mould_index.high >= _VISIBLE_MOULD,
    }
    volume = words.volume(question.volume_m3)
    return [words(key, volume=volume) for key, holds in doubts.items() if holds]


def _table(found: Forecast, words: Words) -> Table:
    years: list[Year] = [found.no_fan, found.fan]
    lowest = (Estimate(*map(words.degrees, vars(year.lowest_c).values())) for year in years)
    return Table(
        [
            words("in_a_year"),
            words("without_fan"),
            words("with_flow", flow=words.flow(found.fan.m3_h)),
        ],
        [
            (words("row_mean_rh"), [words.parts(year.mean_rh, 0, "%") for year in years]),
            *common.mould_rows([year.mould_index for year in years], words),
            (words("row_lowest"), [words.parts(t, 0, words.degree) for t in lowest]),
            (words("row_hours"), [common.NO_CELL, words.parts(found.fan.hours, 0, "h")]),
            *common.work_rows([None, found.fan], words),
        ],
    )


def _sizes(found: Forecast, words: Words) -> Section:
    heads = ["size_flow", "size_drop", "size_mould", "row_electricity_kwh", "size_heat"]
    rows = [
        (
            words.flow(fan.m3_h),
            [
                words.parts(fan.rh_drop, 1),
                words.parts(fan.mould_index, 1),
                words.parts(fan.electricity_kwh, 0, "kWh"),
                words.parts(fan.heat_kwh, 0, "kWh"),
            ],
        )
        for fan in sorted([found.fan, *found.other_fans], key=lambda fan: fan.m3_h)
    ]
    return Section(
        words("sizes"), [words("sizes_note")], table=Table(list(map(words, heads)), rows)
    )
