"""The second promise: what release 1 stored opens whole, and reads as release 1 itself read it."""

import csv
import json

import pytest

from dewpilot import bundle
from tests.promises import release

STORED = release.stored_files()
READ = json.loads(release.recorded("read.json"))


def assert_opens_whole(board):
    assert READ["settings"].items() <= board.get("/api/settings").items()

    then = list(csv.DictReader(release.recorded("history.csv").splitlines()))
    now = csv.DictReader(board.get("/api/history.csv").splitlines())
    assert len(then) == len(STORED["data/history/000001.bin"]) // 16 - 1
    assert [{name: row[name] for name in then[0]} for row in now][: len(then)] == then

    events = board.get("/api/events")["events"][: len(READ["events"])]
    for event, stored in zip(events, READ["events"], strict=True):
        assert stored.items() <= event.items()

    totals, stored = board.totals(), dict(READ["totals"])
    notices = [
        {key: notice[key] for key in ("code", "subject")} for notice in totals.pop("notices")
    ]
    assert notices == stored.pop("notices")
    assert totals == pytest.approx(stored, abs=0.002)


def test_they_open_whole_and_outlast_todays_own_saving(micropython):
    with release.Board(bundle.device_files() | STORED) as board:
        assert_opens_whole(board)
        assert board.send("POST", "/api/restart").status < 300  # with the stored password
        board.restarted()
        assert_opens_whole(board)
        assert release.chosen_in(STORED).items() <= release.chosen_in(board.files()).items()


def test_a_learned_offset_is_kept(micropython):
    """Four days are too few to learn one, so these are the sums of forty checks."""
    totals = json.loads(STORED["data/totals.json"])
    totals["rule"]["learned"]["fit"] = [40.0, 80.0, 260.0, 8.0, 36.0, 0.01]
    files = STORED | {"data/totals.json": json.dumps(totals).encode()}
    with release.Board(bundle.device_files() | files) as board:
        assert round(board.totals()["offset_k"], 1) == 1.0  # where their line crosses zero
