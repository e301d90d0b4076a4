import argparse
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from dewpilot import cli
from dewpilot.advice import command
from dewpilot.advice.climate import Climate
from dewpilot.logs.read.weather import Weather

START = datetime(2025, 5, 1)
T_IN, RH_IN, T_OUT, RH_OUT, FAN = range(5)


def lively(days):
    """A row every half hour; the fan runs for the first hour of every four."""
    hours = np.arange(48 * days + 1) / 2
    day, spell = np.sin(hours * np.pi / 12), np.sin(hours / 19)
    columns = 14 + 0.2 * day, 75 + 3 * spell, 12 + 5 * day + 4 * spell, 70 - 15 * day, hours % 4 < 1
    return np.column_stack(columns)


def write(rows, skip=(), minutes=30):
    lines = ["time,t_in,rh_in,t_out,rh_out,fan"]
    for number, row in enumerate(rows):
        cells = ["" if np.isnan(value) else f"{round(value, 1):g}" for value in row]
        if number not in skip:
            lines.append(",".join([str(START + timedelta(minutes=minutes * number)), *cells]))
    Path("log.csv").write_text("\n".join(lines) + "\n")


def read():
    parser = argparse.ArgumentParser()
    command.add_arguments(parser, "")
    return command.read_question(parser.parse_args(["log.csv"]), "", "").record


def changed(days, where, value):
    rows = lively(days)
    rows[where] = value
    return rows


def test_a_state_lasts_until_the_next_row_and_a_share_is_of_the_time_before():
    rows = lively(1)
    write(rows)
    assert read().fan[:5].tolist() == [1, 0, 0, 0, 1]
    rows[:, FAN] *= 0.4
    write(rows)
    assert read().fan[:5].tolist() == pytest.approx([0.2, 0, 0, 0.2, 0.2])


def test_each_gap_and_fault_is_named_with_its_time():
    rows = lively(12)
    rows[96:120, :2] = np.nan
    rows[192:204, FAN] = np.nan
    rows[288:384, T_OUT:FAN] = rows[288, T_OUT:FAN]
    write(rows, skip=range(480, 528))
    expected = [
        ("no_indoor", 2, 12),
        ("no_fan", 4, 6),
        ("stuck_outdoor", 6, 48),
        ("no_rows", 10, 24),
    ]
    for gap, (kind, day, hours) in zip(read().gaps, expected, strict=True):
        assert gap.kind == kind
        assert abs(gap.start - START - timedelta(day)) <= timedelta(hours=1)
        assert gap.hours == pytest.approx(hours, abs=1)


def test_longer_steps_keep_the_fan_hours_and_the_vapour():
    write(lively(2))
    record = read()
    coarse = record.coarser(4)
    assert (coarse.hours, coarse.fan.tolist()) == (48, [0.25] * 12)
    assert coarse.pa_out.mean() == pytest.approx(record.pa_out.mean())


@pytest.mark.parametrize(
    ("name", "rows", "how", "message"),
    [
        ("advise", lively(9), {}, "too short, with 9.0 days"),
        ("report", lively(3), {}, "record 7 days or more"),
        ("report", lively(0), {}, "too short"),
        ("advise", lively(20), {"skip": range(100, 700)}, "too many gaps"),
        ("advise", lively(2), {"minutes": 360}, "a reading every 6 hours"),
        ("advise", changed(12, np.s_[:, RH_IN], 70), {}, "too flat: the room stays at 70"),
        ("advise", changed(12, np.s_[:, T_OUT:FAN], (9, 80)), {}, "outdoor sensor is stuck"),
        ("advise", lively(12)[:, [0, 1, 0, 1, 4]], {}, "too flat: the outdoor air"),
        ("advise", lively(12)[:, [0, 3, 0, 3, 4]], {}, "swapped or side by side"),
        ("advise", lively(12), {}, "add --weather FILE"),
        ("report", changed(12, np.s_[:, FAN], 1), {}, "a few days with the fan off"),
        ("report", changed(12, np.s_[:, FAN], np.nan), {}, "doesn't say when the fan ran"),
    ],
)
def test_a_log_that_can_tell_nothing_is_refused(capsys, name, rows, how, message):
    write(rows, **how)
    assert cli.main([name, "log.csv"]) == 2
    assert message in capsys.readouterr().err.splitlines()[-1]
    assert not list(Path().glob("*.html"))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "name a log"),
        ("log.csv --volume-m3 1,200", "must be 5 to 2000 m³ (177ft3 to 70629ft3), not 1,200"),
        ("log.csv --volume-m3 80ft3", "must be 5 to 2000 m³ (177ft3 to 70629ft3), not 80ft3"),
        ("log.csv --fan-m3-h nan", "must be a number, bare or in m3/h, cfm"),
        ("log.csv --fan-watts nan", "must be 1.5 to 1000"),
        ("log.csv --heated 63", "38F to 82F, not '63'"),
        ("log.csv --heated 17 --unheated", "not allowed with"),
        ("log.csv -o log.csv", "is the log being read"),
        ("log.csv -o page.pdf", "print it from a browser"),
        ("log.csv --weather log.csv", "give --weather a whole year"),
    ],
)
def test_bad_flags_are_refused(capsys, flags, message):
    write(lively(12))
    assert cli.main(["advise", *flags.split()]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("volume", ["2400ft3", "2,400 cu ft", "2400 ft³", "67,96 m³", "67.960"])
def test_sizes_are_taken_in_us_units(volume):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser, "")
    args = parser.parse_args(["--volume-m3", volume, "--fan-m3-h", "110cfm"])
    # NIST SP 811: 1 ft³ is 0.02831685 m³.
    assert (args.volume_m3, args.fan_m3_h) == pytest.approx((67.96, 186.89), abs=0.005)


def test_a_weather_year_may_begin_in_any_month():
    july = 181 * 24
    hours = [(30.0 if hour < 24 else 10.0, 50.0, 1000.0) for hour in range(8760)]
    assert np.flatnonzero(Climate.of(Weather(hours, july)).t == 30)[[0, -1]].tolist() == [
        july,
        july + 23,
    ]


@pytest.mark.parametrize(("january_c", "warmer_in_july"), [(1, True), (23, False)])
def test_a_guessed_year_is_on_the_right_half_of_the_globe(january_c, warmer_in_july):
    guess = Climate.guessed(0, np.full(720, float(january_c)), np.full(720, 600.0))
    assert (guess.t[195 * 24] > guess.t[360]) == warmer_in_july
