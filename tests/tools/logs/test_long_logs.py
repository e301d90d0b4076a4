"""A period of a log, a log in parts, and what is left when a command is stopped."""

import math
import os
import subprocess
import sys
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest
from openpyxl import load_workbook

from dewpilot.logs.read.reader import open_log
from dewpilot.logs.read.stored import stored
from dewpilot.logs.write.writer import row_writer
from tests.tools.logs.test_replay import BOTH, DRY, ROOM, hours, log

DAYS = log("time,t_in,rh_in,t_out,rh_out", range(0, 3 * 1440, 60), lambda _: ROOM + DRY, "+02:00")


@pytest.fixture
def drawn(monkeypatch):
    """The chart's arguments: path, times, airs, fan, title, note, device, bands, fahrenheit."""
    given = []
    monkeypatch.setattr("dewpilot.logs.write.picture.plot_airs", lambda *all: given.extend(all))
    return given


@pytest.mark.parametrize(
    ("flags", "first", "last"),
    [
        (["--from", "2024-06-02", "--until", "2024-06-02"], "02T00", "02T23"),
        (["--from", "2024-06-03 14:30"], "03T15", "03T23"),
        (["--until", "2024-06-01T06:00"], "01T00", "01T06"),
        (["--until", "2024-06-01T06:00Z"], "01T00", "01T08"),
    ],
)
def test_a_period(dewpilot, write, drawn, flags, first, last):
    times = dewpilot("replay", write(DAYS), "--no-plot", *flags).times
    assert (times[0][8:13], times[-1][8:13]) == (first, last)
    assert dewpilot("plot", "log.csv", *flags).status == 0
    assert [f"{time:%dT%H}" for time in drawn[1]] == [time[8:13] for time in times]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--from", "1.6.2024"], "write it as 2025-07-01"),
        (["--until", "2024-06-31"], "is no time"),
        (["--from", "2024-06-02", "--until", "2024-06-01"], "swap"),
        (["--from", "2025-01-01"], "runs from 2024-06-01 00:00 to 2024-06-01 10:00"),
        (["--from", "2024-06-01T01:00Z"], "--timezone"),
    ],
)
@pytest.mark.parametrize("command", ["plot", "replay"])
def test_a_bad_period(dewpilot, write, command, flags, cause):
    assert cause in dewpilot(command, write(BOTH), *flags).refusal


@pytest.mark.parametrize("changes", [False, True])
def test_a_series_in_parts_is_the_series_whole(write, monkeypatch, changes):
    for module in ("shelf", "stored"):
        monkeypatch.setattr(f"dewpilot.logs.read.{module}.PART", 16)
    random = np.random.default_rng(1)
    minutes = np.cumsum(random.choice([5, 5, 5, 5, 5, 60, 60, 2000], 300)).tolist()
    text = log("time,t,rh", minutes, lambda m: (m % 17, 70 if m % 7 else math.nan))
    if changes:
        rows = [line.split(",") for line in text.splitlines()[1:]]
        text = "time,name,value\n" + "".join(f"{a},temp,{t}\n{a},rh,{rh}\n" for a, t, rh in rows)
    with open_log(write(text)) as opened, stored(opened) as (series,):
        whole = series.whole()
        seconds = np.arange(whole.seconds[0] - 999, whole.seconds[-1] + 999, 420)
        np.testing.assert_array_equal(series.at(seconds), whole.at(seconds))
        np.testing.assert_array_equal(series.every(420).whole().rows, whole.every(420).rows)


def test_many_readings_are_drawn_as_means_within_their_range(dewpilot, write, drawn, monkeypatch):
    monkeypatch.setattr("dewpilot.logs.write.picture.MOST_READINGS", 100)
    minutes = [m for m in range(0, 60 * 1440, 360) if m // 1440 != 9]
    text = log("time,t,rh,fan", minutes, lambda m: (10 + m % 1440 / 360, 80, m % 1440 == 0))
    assert dewpilot("plot", write(text)).status == 0
    _, times, airs, fan, *_, bands, _ = drawn
    assert times[:2] == [datetime(2024, 6, 1, 12), datetime(2024, 6, 2, 12)]
    means, (lows, highs) = airs["sensor"][0], bands["sensor"]
    assert (lows[0][0], means[0], highs[0][0], fan[0]) == pytest.approx(
        (10, 11.5, 13, 0.25), abs=0.05
    )
    assert np.flatnonzero(np.isnan(means)).tolist() == [9]


@pytest.mark.parametrize(
    "header", ["Küche Temperatur,Küche Feuchte", "KücheTemp,KücheFeuchte", "temp_Küche,rh_Küche"]
)
def test_a_sensor_is_drawn_under_its_own_name(dewpilot, write, drawn, header):
    name = write(log(f"time,{header}", [0, 10], lambda _: ROOM))
    assert dewpilot("plot", name, "--sensor", "Küche").status == 0
    assert list(drawn[2]) == ["Küche"]


def test_a_room_alone_gives_its_damp_and_mould(dewpilot, write, drawn):
    room = log("time,t,rh", range(0, 30 * 1440 + 1, 120), lambda m: (18, 95 if m < 28_800 else 60))
    result = dewpilot("replay", write(room))
    assert hours(result, "the room's air is at 80 % or more") == pytest.approx(480, abs=4)
    assert max(float(row["mould_index"]) for row in result.rows) > 0.5
    assert "18.0 °C, 83 %" in result.err
    assert "open-meteo.com" in result.err
    assert "would have started" not in result.err
    assert (list(drawn[2]), drawn[3]) == (["indoor"], None)


def test_the_outdoors_alone_is_no_room(dewpilot, write):
    name = write(log("time,t_out,rh_out", [0, 10], lambda _: DRY))
    assert "give the room's log" in dewpilot("replay", name).refusal


def test_the_recorded_fan_stands_beside_the_replayed(dewpilot, write):
    header, *rows = BOTH.splitlines()
    rows = (f"{row},{int(30 <= count < 48)}" for count, row in enumerate(rows))  # from 5 to 8 h
    result = dewpilot("replay", write("\n".join([f"{header},fan", *rows])), "--no-plot")
    assert hours(result, f"recorded as on, against {hours(result, 'on')} h in the replay") == 3
    assert "2.0 h  20 %  of that, with wetter" in result.err
    assert "recorded" not in dewpilot("replay", write(BOTH), "--no-plot").err


def test_a_terminal_gets_the_summary_and_rows_only_on_request(dewpilot, write, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    result = dewpilot("replay", write(BOTH), "--no-plot")
    assert (result.out, hours(result, "airing would have dried")) == ("", 6)
    assert len(dewpilot("replay", "log.csv", "--no-plot", "-o", "-").rows) == 61


def test_running_out_of_memory_is_one_line(dewpilot, write, monkeypatch):
    monkeypatch.setattr("dewpilot.logs.read.stored.in_time_order", lambda _: bytearray(1 << 62))
    assert "out of memory" in dewpilot("plot", write(BOTH)).refusal


def test_a_killed_command_leaves_no_file(tmp_path):
    script = (
        "from dewpilot.logs.write.writer import row_writer\n"
        "with row_writer('out.csv') as write: write([1]); print(flush=True); input()"
    )
    pipe = subprocess.PIPE
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=tmp_path, stdin=pipe, stdout=pipe
    ) as p:
        assert p.stdout.readline()
        p.kill()
    assert os.listdir(tmp_path) == []


def test_a_time_with_a_zone_is_a_time_in_a_workbook_and_reads_back(dewpilot):
    summer = datetime(2024, 10, 27, 2, 30, tzinfo=timezone(timedelta(hours=2)))
    times = [summer, (summer + timedelta(hours=1)).astimezone(UTC)]
    with row_writer("pulled.xlsx") as write:
        for row in [("time", "t_in", "rh_in"), *((time, 12, 80) for time in times)]:
            write(row)
    assert load_workbook("pulled.xlsx").active["A2"].value == datetime(2024, 10, 27, 2, 30)
    assert dewpilot("convert", "--tidy", "pulled.xlsx").times == [t.isoformat() for t in times]
