"""The second promise: today's commands read and upgrade a board that runs release 1."""

import csv
import json
import re
import struct
from itertools import cycle
from types import SimpleNamespace

import pytest

from dewpilot import bundle, ota
from dewpilot.errors import UserError
from tests.promises import release
from tests.tools.usb.pty_board import PtyBoard, ReadAhead, image_of

YEAR = 53 * 1008 + 900  # records: the board keeps 53 whole weeks, and the current one
END = 1_746_057_600  # 1 May 2025, where the simulated time begins

# Release 1's, as its docs give them. More may follow.
PULL = "time,t_in,rh_in,t_out,rh_out,p_hpa,fan,reason,{},uptime_s"
LOG = "time,t_in,rh_in,t_out,rh_out,p_hpa,t_wall,fan,reason,{}"
DERIVED = "dew_point_in,g_m3_in,dew_point_out,g_m3_out"
EVENTS = "time,uptime_s,event,detail"


@pytest.fixture(scope="module")
def release_1(micropython, tmp_path_factory):
    if not release.in_history():
        pytest.skip(f"release 1 is built from the git history, which lacks {release.COMMIT[:7]}")
    tree = tmp_path_factory.mktemp("release_1")
    release.check_out(tree)
    return release.firmware_of(tree)


@pytest.fixture
def today(release_1, monkeypatch):
    """The hardest upgrade: a file that has not changed since gets a byte that nothing reads."""
    files = {
        path: content + b"\0" * ("/" in path and content == release_1.get(path))
        for path, content in bundle.device_files().items()
    }
    monkeypatch.setattr(bundle, "device_files", lambda: files)
    return files


def stored(count):
    """Release 1's own files, with its records repeated to this many, and a full file of events."""
    files = release.stored_files()
    week = files["data/history/000001.bin"]
    header, *records = (week[start : start + 16] for start in range(0, len(week), 16))
    dated = cycle(record[4:] for record in records if record[14] & 0x80)
    records = [struct.pack("<I", END - 600 * age) + next(dated) for age in range(count, 0, -1)]
    for number, first in enumerate(range(0, count, 1008), 1):
        files[f"data/history/{number:06d}.bin"] = header + b"".join(records[first : first + 1008])
    header, _, events = files["data/events.txt"].partition(b"\n")
    files["data/events.old.txt"] = header + b"\n" + events * (15_900 // len(events))
    return files


def assert_holds(flash, firmware, before):
    """This firmware and no remains of another, beside the settings and all the history."""
    assert [path for path, content in firmware.items() if flash.get(path) != content] == []
    assert {path for path in flash if path.startswith("firmware/")} <= firmware.keys()
    assert release.chosen_in(before).items() <= release.chosen_in(flash).items()
    for path in (path for path in before if path.startswith(("data/history/", "data/events"))):
        assert flash[path].startswith(before[path]), path


def table(path, heading):
    with open(path, encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file)
        names = heading.format(DERIVED).split(",")
        assert rows.fieldnames[: len(names)] == names
        return list(rows)


def test_over_usb_beside_a_year_of_history(
    release_1, today, dewpilot, tmp_path, monkeypatch, thorough
):
    monkeypatch.setattr("serial.Serial", ReadAhead)
    count = YEAR if thorough else 3 * 1008 + 900  # pull is slow, so ballast fills in for the rest
    before = stored(count)
    image = image_of(release_1 | before | {"ballast": bytes(16 * (YEAR - count))})
    board = PtyBoard(tmp_path / "board", release.chosen_in(before), image, weather=release.MUGGY)

    def run(*command):
        done = dewpilot(*command, "--port", board.port)
        assert done.status == 0, done.out + done.err
        return done.out

    def assert_readable():
        assert run("settings", "relay_pin", "indoor_offset_rh").split() == [
            "relay_pin=27",
            "indoor_offset_rh=-3.5",
        ]
        run("log", "--count", 1, "-o", tmp_path / "log.csv", "--force")
        assert float(table(tmp_path / "log.csv", LOG)[0]["t_out"]) == pytest.approx(30, abs=0.5)

    try:
        board.plug()
        assert_readable()
        findings = run("doctor", "--no-click")
        assert re.search(r"^ok +Outdoor sensor +SHT4x", findings, re.MULTILINE)
        assert re.search(r"^note +Firmware .*\n +Run 'dewpilot deploy'", findings, re.MULTILINE)

        run("pull", "-o", tmp_path / "history.csv", "--events", tmp_path / "events.csv")
        history = table(tmp_path / "history.csv", PULL)
        assert len(history) >= count
        dated = csv.DictReader(release.recorded("history.csv").splitlines())
        for row, known in zip(history[:count], cycle([row for row in dated if row["time"]])):
            assert (float(row["t_in"]), row["reason"]) == (float(known["t_in"]), known["reason"])
        known = [event["code"] for event in json.loads(release.recorded("read.json"))["events"]]
        assert [row["event"] for row in table(tmp_path / "events.csv", EVENTS)][
            : len(known)
        ] == known

        run("deploy")
        assert_readable()
        assert_holds(board.files(), today, before)
    finally:
        board.unplug()


@pytest.fixture
def deploy(monkeypatch):
    """`dewpilot deploy --host`, with its waits skipped. A power cut may end the trial."""
    monkeypatch.setenv("DEWPILOT_PASSWORD", release.PASSWORD)

    def run(board, files, *, cut_power=False):
        def wait(_):
            board.skip(10)
            board.skip_until_serving()
            if cut_power and board.get("/api/update")["state"] == "trial":
                board.ask("cut_power", 1)
                board.restarted()

        clock = SimpleNamespace(sleep=wait, monotonic=lambda: board.ask("status")["seconds"])
        monkeypatch.setattr(ota, "time", clock)
        return ota.deploy(f"127.0.0.1:{board.port}", files)

    return run


def roll_back_then_upgrade(deploy, old, new, before):
    with release.Board(old | before) as board:
        with pytest.raises(UserError, match="went back"):
            deploy(board, new, cut_power=True)
        assert_holds(board.files(), old, before)
        assert deploy(board, new) == 0
        board.ask("cut_power", 1)
        board.restarted()
        assert (
            board.totals()["run_s"] == json.loads(release.recorded("read.json"))["totals"]["run_s"]
        )
        kept = {name: old[name] for name in ("boot.py", "main.py")}  # only USB replaces these
        assert_holds(board.files(), new | kept, before)


def test_every_file_over_wifi_beside_a_year_of_history(release_1, today, deploy):
    roll_back_then_upgrade(deploy, release_1, today, stored(YEAR))
