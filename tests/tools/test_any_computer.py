"""Real processes in an imitation of Windows, where Ctrl-C goes to all that share the console."""

import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from tests.firmware.net.web.web import fetch

LIKE_WINDOWS = {
    "PYTHONPATH": str(Path(__file__).with_name("like_windows")),
    "PYTHONIOENCODING": "cp437",
    "PYTHONUTF8": "0",
    "PYTHONCOERCECLOCALE": "0",
    "LC_ALL": "C",
}


@contextmanager
def console(*arguments):
    program = "from dewpilot import cli; from dewpilot.simulator import live\n"
    program += "live._HEAD_START_S = 60; raise SystemExit(cli.main())"
    with subprocess.Popen(
        [sys.executable, "-c", program, *arguments],
        env=os.environ | LIKE_WINDOWS,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="cp437",
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(process, pattern):
    heard = ""
    while not (match := re.search(pattern, heard)):
        line = process.stdout.readline()
        assert line, heard
        heard += line
    return match


def ctrl_c(process):
    os.killpg(process.pid, signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=20)[0]
    return process.returncode


def test_the_live_board_serves_and_keeps_its_files():
    with console("simulate", "--live", "--port=0", "--files=Küche", "--set=sample_s=600") as live:
        port = int(wait_for(live, r"127.0.0.1:(\d+)/[\s\S]*Ctrl-C")[1])
        assert fetch(port, "GET", "/api/state").json["role"] == "cellar"
        assert ctrl_c(live) == 130
    assert Path("Küche/data/totals.json").exists()


def test_ctrl_c_ends_a_simulation_and_leaves_no_results():
    with console("simulate", "--days", "3000") as simulation:
        wait_for(simulation, r"(Simulating[^S]*){2}")
        assert ctrl_c(simulation) == 130
    assert list(Path("simulation").iterdir()) == []
