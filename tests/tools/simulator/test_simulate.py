import csv
import json

import pytest
from PIL import Image

from dewpilot.cli import main
from dewpilot.simulator import cpython
from dewpilot.simulator import micropython as real_micropython
from dewpilot.simulator.job import make_job


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def unsettled(monkeypatch):
    """Where the cellar's state doesn't matter."""
    monkeypatch.setattr("dewpilot.commands.simulate._SETTLE_DAYS", 0)


def simulate(capsys, *arguments):
    assert main(["simulate", "--json", *arguments]) == 0
    return json.loads(capsys.readouterr().out)


def write_weather(path, hours, t_c, rh):
    rows = "".join(f"{hour},{t_c},{rh},1000\n" for hour in range(hours))
    path.write_text("hour,t_c,rh,p_hpa\n" + rows)


def test_the_default_run_dries_the_cellar_and_writes_its_files(capsys, tmp_path):
    figures = simulate(capsys, "--days", "1")
    assert figures["mean_rh"] < figures["mean_rh_no_fan"] - 2
    with open("simulation/log.csv") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 144
    assert sum(float(row["fan"]) for row in rows) / 6 == pytest.approx(
        figures["fan_hours"], abs=0.1
    )
    for name in ("plot.png", "display.png"):
        darkest, lightest = Image.open(tmp_path / "simulation" / name).convert("L").getextrema()
        assert lightest - darkest > 150


def test_in_muggy_weather_the_fan_stays_off(capsys, tmp_path):
    write_weather(tmp_path / "muggy.csv", 12, 28, 100)
    figures = simulate(capsys, "--weather", "muggy.csv")
    assert (figures["days"], figures["fan_hours"]) == (0.5, 0)
    assert figures["mean_rh"] == pytest.approx(figures["mean_rh_no_fan"], abs=0.05)


@pytest.mark.parametrize(
    ("role", "words"), [("habitat", "The humidifier ran"), ("display", "Mean humidity")]
)
def test_the_other_roles_run_too(capsys, role, words):
    assert main(["simulate", "--days", "0.2", "--set", f"role={role}"]) == 0
    assert words in capsys.readouterr().out


def test_both_runtimes_make_the_same_decisions(micropython, thorough):
    seconds = 86400 * (2 if thorough else 1)
    job = make_job({"sample_s": 120}, start_hour=24 * 122, seconds=seconds, settle_days=20)
    decisions = []
    for runtime in (cpython, real_micropython):
        found = []
        runtime.run(job, found.append)
        rows = [finding for finding in found if finding["kind"] == "row"]
        decisions.append([(round(row["fan"], 2), row["reading"].split(",")[-2]) for row in rows])
    assert len({reason for _, reason in decisions[0]}) >= 3
    assert decisions[0] == decisions[1]


def test_both_runtimes_show_a_crashs_traceback(micropython):
    job = make_job(seconds=200, settle_days=0, faults=[("crash", 100, 30)])
    for runtime in (cpython, real_micropython):
        found = []
        runtime.run(job, found.append)
        lines = [finding["line"] for finding in found if finding["kind"] == "serial"]
        assert any(line.startswith("Traceback") and "injected fault" in line for line in lines)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--weather missing.csv", "missing.csv"),
        ("--weather empty.csv", "empty.csv"),
        ("--weather prose.csv", "prose.csv"),
        ("--weather short.csv --days 3", "holds 2 days from 01-01"),
        ("--weather short.csv --start 06-01", "holds 2 days from 01-01"),
        ("--set sample_s=1", "from 5 to 600"),
        ("--set sample_s=nan", "from 5 to 600"),
        ("--set sampel_s=10", "did you mean sample_s"),
        ("--set sample_s", "NAME=VALUE"),
        ("--set relay_pin=21", "both GPIO 21"),
        ("--settings prose.csv", "not JSON"),
        ("--start 02-30", "such as 05-01"),
        ("--days 0", "from 0.01"),
        ("--days nan", "from 0.01"),
        ("--days soon", "--days"),
        ("--fault gremlins@1h", "--fault list"),
        ("--fault outdoor-unplugged", "say when"),
        ("--fault outdoor-unplugged@20d", "raise --days"),
        ("--fault outdoor-bus-stuck@1h", "not on an I²C bus"),
        ("--out empty.csv", "change --out"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(capsys, tmp_path, arguments, words):
    (tmp_path / "empty.csv").write_text("")
    (tmp_path / "prose.csv").write_text("It rained all week.\nThen it snowed.\n")
    write_weather(tmp_path / "short.csv", 48, 10, 70)
    assert main(["simulate", *arguments.split()]) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert words in printed.err


@pytest.mark.usefixtures("unsettled")
def test_a_log_is_replaced_only_if_it_is_an_earlier_run_and_not_the_weather(capsys, tmp_path):
    log = tmp_path / "log.csv"
    log.write_text("time,temp,rh\n")
    assert main(["simulate", "--out", ".", "--days", "0.01"]) == 2
    assert log.read_text() == "time,temp,rh\n"
    log.unlink()
    simulate(capsys, "--out", ".", "--days", "0.01")
    simulate(capsys, "--out", ".", "--days", "0.15")
    before = log.read_text()
    assert main(["simulate", "--out", ".", "--weather", "log.csv"]) == 2
    assert "is the log being read" in capsys.readouterr().err
    assert log.read_text() == before


@pytest.mark.usefixtures("unsettled")
def test_a_settings_file_is_judged_together_with_the_flags(capsys, tmp_path):
    (tmp_path / "part.json").write_text('{"version": 1, "settings": {"relay_pin": 21}}')
    given = ["--days", "0.02", "--settings", "part.json"]
    assert main(["simulate", *given]) == 2  # GPIO 21 is the bus's
    assert simulate(capsys, *given, "--set", "sda_pin=19")["resets"] == 0
