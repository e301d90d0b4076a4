import json

import pytest

from dewpilot import cli
from dewpilot.bench.rule.contenders import contender
from dewpilot.bench.rule.report import by_trouble, grouped, mean, worst
from dewpilot.bench.rule.trial import Place, Result, run_place
from dewpilot.logs.read.weather import Weather
from dewpilot.simulator.job import greensboro

QUICK = ["bench", "rule", "--days", "1", "--cellar", "laundry", "--jobs", "1"]


def test_a_spring_is_drier_than_with_the_best_peer(thorough):
    april = 90 * 24
    hours = greensboro().hours
    weather = Weather(hours[april:] + hours[:april], april)
    place = Place("spring", weather, "masonry", days=70 if thorough else 30)
    rules = grouped(run_place(place, ["Taupi", "dewpilot"], {}), "rule")
    ours, theirs = rules["dewpilot"], rules["Taupi"]
    assert mean(ours, "mould") < mean(theirs, "mould")
    assert mean(ours, "starts") < 0.5 * mean(theirs, "starts")
    assert worst(ours, "litres_in") < 3


@pytest.mark.parametrize(
    ("name", "expected"),
    [("Make", [0, 1, 1, 0]), ("mallewski", [1, 1, 1, 1]), ("Igor", [0, 0, 0, 0])],
)
def test_the_peers_follow_their_published_rules(name, expected):
    peer = contender(name, {})
    gaps = [(15, 55.1), (15, 51.4), (15, 55.1), (15, 59.1)]  # 5.5, 6.5, 5.5 and 4.5 K
    assert [peer.decide(0, (15, 80), outdoor) for outdoor in gaps] == expected


def test_the_command_prints_tables_and_draws(tmp_path, capsys):
    assert cli.main([*QUICK, "--picture", str(tmp_path / "rule.png")]) == 0
    assert "| carsten-walther " in capsys.readouterr().out
    assert (tmp_path / "rule.png").read_bytes().startswith(b"\x89PNG")


def test_troubles_are_tried_with_and_without_learning(capsys, monkeypatch):
    few = ["open window", "power cut every 17 h"]
    monkeypatch.setattr("dewpilot.bench.rule.TROUBLES", few)
    assert cli.main([*QUICK, "--troubles", "--json"]) == 0
    trials = [Result(**trial) for trial in json.loads(capsys.readouterr().out)]
    assert len(trials) == 2 * 2 * 3
    assert all(f"| {trouble} " in by_trouble(trials) for trouble in few)


@pytest.mark.parametrize(
    "flags", [["--days", "0"], ["--jobs", "0"], ["--picture", "no/such/a.png"], ["missing.csv"]]
)
def test_bad_arguments_are_refused(flags, capsys):
    assert cli.main([*QUICK, *flags]) == 2
    assert capsys.readouterr().err.count("\n") == 1
