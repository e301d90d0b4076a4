"""Both commands from end to end, with few rooms. `dewpilot bench advice` measures their error."""

import json
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from dewpilot import cli
from dewpilot.advice import fit
from dewpilot.advice.climate import Climate
from dewpilot.advice.command import SAMPLE_WITH_FAN, SAMPLE_WITHOUT_FAN, SAMPLES
from dewpilot.advice.estimate import Estimate
from dewpilot.advice.forecast import choose
from dewpilot.advice.room import UNKNOWNS, Rooms, Site, Traits

# What the simulator's cellar, which wrote the samples, really does.
TRUE_YEAR_RH, TRUE_YEAR_DROP, TRUE_DROP_IN_10_DAYS = 76.0, 7.4, 6.3


@pytest.fixture(autouse=True)
def few_rooms(monkeypatch):
    monkeypatch.setattr(fit, "ROOMS", 4)


def figures(capsys, *argv):
    assert cli.main([*argv, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def holds(estimate, truth, widest):
    return estimate["low"] < truth < estimate["high"] < estimate["low"] + widest


def ten_days(sample):
    return (SAMPLES / sample).read_text().splitlines()[:481]


def test_advise_finds_the_samples_year(capsys):
    found = figures(capsys, "advise", "--sample")
    assert holds(found["no_fan"]["mean_rh"], TRUE_YEAR_RH, 14)
    assert holds(found["fan"]["rh_drop"], TRUE_YEAR_DROP, 9)
    assert (found["action"], found["advised_m3_h"]) == ("fan_and_dehumidifier", 120)
    assert 7 in found["no_fan"]["damp_months"] and 1 not in found["no_fan"]["damp_months"]
    assert "Simulated sample" in Path(found["page"]).read_text(encoding="utf-8")


def test_report_finds_what_the_fan_did_and_keeps_names_as_text(capsys):
    lines = ten_days(SAMPLE_WITH_FAN)
    Path("a&lt {{1}}.csv").write_text("\n".join(lines) + "\n")
    flags = "--language de --unit F --currency <i> --fan-watts 40 --price 0,5"
    found = figures(capsys, "report", "a&lt {{1}}.csv", *flags.split())
    hours = sum(float(line.rpartition(",")[2]) for line in lines[1:]) / 2
    assert found["verdict"] == "helped"
    assert holds(found["rh_drop"], TRUE_DROP_IN_10_DAYS, 9)
    logged_rh = np.mean([float(line.split(",")[2]) for line in lines[1:]])
    assert found["fan"]["mean_rh"]["best"] == pytest.approx(logged_rh, abs=0.1)
    assert found["fan_hours"] == pytest.approx(hours, abs=1)
    assert found["cost"]["best"] == pytest.approx(hours * 0.04 * 0.5, abs=0.03)
    page = Path(found["page"]).read_text(encoding="utf-8")
    assert "a&amp;lt {{1}}.csv" in page and "&lt;i&gt;" in page and "<i>" not in page
    assert "trockener gehalten" in page and "°F" in page and "°C" not in page
    assert set(re.findall(r'(?:src|href)="(\w+)', page)) == {"data"}


@pytest.mark.parametrize(
    ("on_rows", "verdict"), [(8, "The room doesn't answer the fan."), (0, "The fan never ran.")]
)
def test_a_fan_that_moved_no_air_gets_no_credit(capsys, on_rows, verdict):
    head, *rows = ten_days(SAMPLE_WITHOUT_FAN)[:338]
    rows = [f"{row},{int(number % 22 < on_rows)}\n" for number, row in enumerate(rows)]
    Path("log.csv").write_text(f"{head},fan\n" + "".join(rows))
    assert cli.main(["report", "log.csv"]) == 0
    assert capsys.readouterr().out.strip().startswith(verdict)


def test_a_room_with_no_water_of_its_own_takes_on_the_outdoor_vapour():
    site = Site(Climate(np.full(8760, 10.0), np.full(8760, 900.0)), 80, 100, 1)
    scores = iter(np.zeros((UNKNOWNS, 1)))
    traits = Traits(scores, site)
    assert next(scores, None) is None
    traits.ground_kg_s_pa[:] = traits.source_kg_s[:] = 0
    rooms = Rooms(traits, site, 0, step_h=240)
    for _ in range(200):
        rooms.step(10.0, 700.0, 100.0)
    assert rooms.pa == pytest.approx(700, abs=0.1)
    assert 10 < rooms.t < 21


@pytest.mark.parametrize(
    ("mould", "fans", "advice"),
    [
        (0.4, [(120, 5, 0)], ("nothing", None)),
        (3.5, [(120, 6, 0.8), (60, 5, 1)], ("fan", 120)),
        (3.5, [(20, 1, 3), (240, 8, 0.5), (120, 6, 1)], ("fan", 120)),
        (5.3, [(120, 8, 4.8), (240, 9, 4.5)], ("fan_and_dehumidifier", 120)),
        (4.0, [(120, 1, 3.9), (240, 1.4, 3.8)], ("dehumidifier", None)),
    ],
)
def test_the_advice_follows_from_mould_and_drop(mould, fans, advice):
    def year(m3_h, drop, index):
        exact = {"rh_drop": Estimate(*[drop] * 3), "mould_index": Estimate(*[index] * 3)}
        return SimpleNamespace(m3_h=m3_h, **exact)

    assert choose(year(0, 0, mould), [year(*fan) for fan in fans]) == advice
