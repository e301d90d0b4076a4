import hashlib
import json
import os
import subprocess
from contextlib import ExitStack
from pathlib import Path, PurePosixPath
from types import SimpleNamespace

import pytest

from dewpilot import DEVICE_ROOT, bundle, ota
from dewpilot.errors import UserError
from tests.firmware.net.web.web import PASSWORD, WebBoard, device_files, steady_records

OLD = {
    "firmware/app.py": "old " * 60,
    "firmware/same.py": "same",
    "firmware/gone/part.mpy": "old",
    "lib/maths/sums.py": "old",
    "lib/owners.py": "the owner's own",
}
NEW = {
    "firmware/app.py": "new " * 70,
    "firmware/same.py": "same",
    "firmware/added/deep/part.py": "new",
    "lib/maths/sums.py": "new",
}


# Enough files to split littlefs's directories. With them it takes a quarter of an hour.
MORE_OLD = {f"firmware/module_with_a_name_{n}.mpy": "o" * (100 + 3 * n) for n in range(30)}
MORE_NEW = {f"firmware/module_with_a_name_{n + 6}.mpy": "n" * (90 + 3 * n) for n in range(30)}


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def with_folders(files):
    parents = {str(parent) for path in files for parent in PurePosixPath(path).parents[:-2]}
    return files | dict.fromkeys(parents)


@pytest.mark.parametrize("healthy", [True, False])
def test_a_power_cut_at_any_write_leaves_one_whole_version(
    micropython, tmp_path, healthy, thorough
):
    before, after = (OLD | MORE_OLD, NEW | MORE_NEW) if thorough else (OLD, NEW)
    old, new = ({path: text.encode() for path, text in it.items()} for it in (before, after))
    archive = ota.archive(new, {path: sha256(content) for path, content in old.items()})
    case = {
        "old": with_folders(before),
        "new": with_folders(after | {"lib/owners.py": OLD["lib/owners.py"]}),
        "archive": archive.decode(),
        "hash": sha256(archive),
        "healthy": healthy,
        "main": str(DEVICE_ROOT / "main.py"),
    }
    (tmp_path / "case.json").write_text(json.dumps(case), encoding="utf-8")
    (tmp_path / "flash.bin").write_bytes(bundle.flash_image(old, 128 * 4096))
    done = subprocess.run(
        [
            micropython,
            "-X",
            "heapsize=8m",
            Path(__file__).with_name("upy") / "power_cuts.py",
            tmp_path,
        ],
        env=os.environ | {"MICROPYPATH": f"{tmp_path}:{DEVICE_ROOT}:.frozen"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout[-500:] + done.stderr
    uncut, *runs = [json.loads(line) for line in done.stdout.splitlines() if line.startswith("[")]
    assert uncut == ["old", "new", *([] if healthy else ["old"]), "firmware", "lib"]
    assert len(runs) > 100
    assert all(set(run) <= {"old", "new", "firmware", "lib"} for run in runs)
    assert {run[-3] for run in runs} == ({"old", "new"} if healthy else {"old"})


@pytest.fixture
def deploy(monkeypatch, tmp_path):
    """Deploy today's firmware with some modules replaced, skipping the waits."""

    def run(board, sources, password=PASSWORD):
        monkeypatch.setenv("DEWPILOT_PASSWORD", password)
        clock = SimpleNamespace(
            sleep=lambda _: board.skip(10), monotonic=lambda: board.ask("status")["seconds"]
        )
        monkeypatch.setattr(ota, "time", clock)
        files = dict(device_files())
        for name, source in sources.items():
            (tmp_path / "source.py").write_text(source, encoding="utf-8")
            compiled = bundle.compiled(tmp_path / "source.py", f"{name}.py")
            if name in bundle.compiled_units():  # It is a unit in the pack.
                files |= bundle.firmware_files(bundle.compiled_units() | {name: compiled})
            else:
                files[f"{name}.mpy"] = compiled
        return ota.deploy(f"127.0.0.1:{board.port}", files)

    return run


def test_a_healthy_version_stays_even_beside_a_year_of_history(micropython, deploy, capsys):
    newer = {"firmware/__init__": '__version__ = "9.9"'}
    with WebBoard(records=steady_records(370)) as board:
        assert deploy(board, newer) == 0
        assert "runs version 9.9" in capsys.readouterr().out
        board.ask("cut_power", 1)
        board.restarted()
        assert board.state()["version"] == "9.9"
        archive = b"firmware/large 900000\n" + bytes(9000)
        headers = {"Content-Length": "900022"}
        assert board.send("PUT", "/api/update", archive, **headers).status == 507


def test_an_update_removes_what_a_release_left_and_nothing_of_the_owners():
    theirs = ["lib/oled/mine.py", "lib/oled/mine.mpy", "firmware/mine.py", "firmware/a.bak/b.mpy"]
    installed = dict.fromkeys([*theirs, "firmware/old.mpy", "firmware/old.txt"], "")
    files = {"lib/oled/new.mpy": b"", "firmware/new.mpy": b""}
    removed = [line for line in ota.archive(files, installed).split(b"\n") if line.endswith(b" -")]
    assert removed == [b"firmware/old.mpy -", b"firmware/old.txt -"]


def test_an_update_that_the_owners_source_would_shadow_is_not_sent(monkeypatch):
    answers = {
        "/api/update": {"proven": False, "state": "none", "version": "2.0.0"},
        "/api/update/files": {"files": {"firmware/app.py": "", "firmware/app.mpy": ""}},
    }
    monkeypatch.setattr(ota._Board, "ask", lambda board, method, path: answers[path])
    monkeypatch.setenv(ota.PASSWORD_VARIABLE, PASSWORD)
    with pytest.raises(UserError, match=r"has /firmware/app\.py, which would run in place"):
        ota.deploy("127.0.0.1", {"firmware/app.mpy": b"new"})


HANGS = """
import machine, time
def run():
    while True:
        machine.WDT(timeout=5000).feed()
        time.sleep(1)
"""


@pytest.mark.parametrize(
    ("sources", "message", "causes"),
    [
        ({"firmware/app": "1 / 0"}, "went back", ["cause: ZeroDivisionError: divide by zero"]),
        ({"firmware/app": HANGS}, "did not come back", []),
        (
            {"sensors.dht22": "class DHT22:\n def __init__(*_): raise OSError(116)"},
            "back",
            ["cause: OSError: 116"],
        ),
    ],
    ids=["crashes", "hangs", "loses a sensor"],
)
def test_a_bad_version_goes_again(own_board, deploy, sources, message, causes):
    own_board.skip(40)
    with pytest.raises(UserError, match=message):
        deploy(own_board, sources)
    own_board.skip(40)
    own_board.skip_until_serving()
    own_board.skip(40)
    _, failed, *cause = own_board.events("update")
    assert failed.startswith("failed, so back at version")
    assert cause == causes
    assert not own_board.state()["sensors"]["outdoor"]["fault"]


def test_the_same_version_is_not_sent_and_a_wrong_password_sends_nothing(own_board, deploy, capsys):
    assert deploy(own_board, {}) == 0
    assert capsys.readouterr().out.startswith("127.0.0.1 already runs")
    with pytest.raises(UserError, match="wrong password"):
        deploy(own_board, {"firmware/app": "1 / 0"}, password="not the one")


def test_a_busy_board_is_waited_for(own_board, deploy):
    with ExitStack() as others:
        for _ in range(4):
            others.enter_context(own_board.connect())
        assert deploy(own_board, {}) == 0


@pytest.mark.parametrize(
    ("archive", "cause"),
    [
        (b"firmware/app.mpy 2\nno", "hash"),
        (b"main.py 2\nno", "not an archive"),
        (b"firmware/../settings.json 2\nno", "not an archive"),
        (b"firmware -\n", "not an archive"),
        (b"firmware/app.mpy 9\nshort", "not an archive"),
        (b"x" * 300, "not an archive"),
        (b"lib/sensors -\n", "a folder"),
        (b"firmware/x 1\n.firmware/x/y 1\n.", "a folder"),
        (b"", "not an archive"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_archive_is_refused(board, archive, cause):
    digest = sha256(b"another" if cause == "hash" else archive)
    answer = board.send("PUT", "/api/update", archive, **{"X-SHA256": digest})
    assert answer.status == 400
    assert cause in answer.json["error"]
    assert board.get("/api/update").json["state"] == "none"


@pytest.mark.parametrize("host", ["", "two words", "x:99999", "a..b", "https://x"])
def test_a_host_that_is_no_name_is_refused(host):
    with pytest.raises(UserError, match="--host takes"):
        ota.deploy(host)
