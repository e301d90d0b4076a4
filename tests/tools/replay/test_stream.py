import csv
import io
import subprocess
import sys
from datetime import datetime, timedelta

import pytest

from dewpilot.errors import UserError
from dewpilot.replay.engine import Replay
from dewpilot.replay.stream import stream
from firmware.settings import schema

HEADER = "time,t_in,rh_in,t_out,rh_out\n"
GOOD, FAILED = "15,80,15,50", "15,80,,"


def log(cells, step_s=30, start="2025-06-01T12:00"):
    first = datetime.fromisoformat(start)
    times = (first + timedelta(seconds=i * step_s) for i in range(len(cells)))
    return "".join(f"{time.isoformat()},{row}\n" for time, row in zip(times, cells, strict=True))


def answers(text, replay=None, **chosen):
    out = io.StringIO()
    source = io.BytesIO(text if isinstance(text, bytes) else text.encode())
    stream(replay or Replay(schema.complete(chosen)), source, out)
    return list(csv.DictReader(io.StringIO(out.getvalue())))


def reasons(text, **chosen):
    return [row["reason"] for row in answers(text, **chosen)]


def test_each_answer_comes_before_the_next_row():
    command = [sys.executable, "-m", "dewpilot", "replay", "-"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, text=True) as process:
        got = []
        for line in (HEADER + log([GOOD] * 2)).splitlines(keepends=True):
            process.stdin.write(line)
            process.stdin.flush()
            got.append(process.stdout.readline().split(",")[:3])
        assert process.communicate()[0] == ""
    assert process.returncode == 0
    assert got == [
        ["time", "fan", "reason"],
        ["2025-06-01T12:00:00", "0", "starting"],
        ["2025-06-01T12:00:30", "1", "drying"],
    ]


@pytest.mark.parametrize(("step_s", "rows_held"), [(10, 11), (30, 3), (600, 2), (3600, 2)])
def test_a_reading_goes_stale_with_the_spacing(step_s, rows_held):
    got = reasons(HEADER + log([GOOD] * 4 + [FAILED] * 13, step_s))
    assert got[4:] == ["drying"] * rows_held + ["outdoor_fault"] * (13 - rows_held)


@pytest.mark.parametrize("bad", ["15,80,nan,50", "15,80,-140.7,100", "15,80,30,99", "inf,80,15,50"])
def test_one_bad_row_changes_nothing(bad):
    assert reasons(HEADER + log([GOOD] * 60 + [bad] + [GOOD] * 3))[1:] == ["drying"] * 63


@pytest.mark.parametrize("step_s", [10, 30, 60])
def test_one_spike_of_any_size_does_not_start_the_fan(step_s):
    wetter = ["15,80,15,81"] * 20
    for rh in range(60, 81):
        text = HEADER + log([*wetter, f"15,80,15,{rh}", *wetter], step_s)
        assert {row["fan"] for row in answers(text)} == {"0"}, rh


def test_a_hole_is_not_bridged():
    replay = Replay(schema.complete({}))
    text = HEADER + log([GOOD] * 5) + log([FAILED], start="2025-06-09T12:00")
    assert answers(text, replay)[-1]["fan"] == "0"
    assert replay.controller.fan_seconds == 90 + 120


def test_quiet_hours_follow_the_logs_own_clock():
    text = HEADER + log([GOOD] * 4, 600, "2025-06-01T21:40+02:00")
    got = reasons(text, quiet_from="22:00", quiet_until="06:00")
    assert got[1:] == ["drying", "quiet_hours", "quiet_hours"]


def test_the_end_of_summer_time_is_survived(capsys):
    text = log([GOOD] * 3, 600, "2025-10-26T02:30") + log([GOOD] * 2, 600, "2025-10-26T02:00")
    assert reasons(HEADER + text)[1:] == ["drying"] * 4
    assert "line 5: taken as a clock set back" in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_stream_in_any_form_of_unicode(encoding):
    assert reasons((HEADER + log([GOOD] * 2)).encode(encoding)) == ["starting", "drying"]


def test_a_spreadsheets_habits_are_read():
    text = '\ufeff"RH_in", Time,t_in,t_out,rh_out\r\n\r\n'
    text += '80,"2025-06-01 12:00",15,15,50\r\n,,,,\r\n 80,2025-06-01 12:01,15,15,50'
    assert reasons(text) == ["starting", "drying"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("time;t_in;rh_in;t_out;rh_out\n", "exactly the columns"),
        (HEADER.replace("\n", ",fan\n"), "exactly the columns"),
        (HEADER + "9" * 5000, "line 2: .* 1000 characters"),
        (HEADER + log(["15,5,80,15,50"]), "line 2: it has 6 cells"),
        (HEADER + log(["15,wet,15,50"]), "line 2: rh_in is 'wet'"),
        (HEADER + log(["1_5,80,15,50"]), "line 2: t_in is '1_5'"),
        (HEADER + f"1750101012345,{GOOD}", "not an ISO time"),
        (HEADER + log([GOOD] * 3, -600), "line 4: .* before the row above"),
        (HEADER + log([GOOD]) + log([GOOD], start="2025-06-01T13:00Z"), "UTC offset"),
    ],
)
def test_a_bad_stream_is_refused(text, message):
    with pytest.raises(UserError, match=message):
        answers(text)
