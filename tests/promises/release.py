"""Release 1, taken from the git history, and boards that run its firmware or today's."""

import json
import os
import subprocess
import sys
from pathlib import Path

from dewpilot import bundle
from dewpilot.simulator.job import make_job, steady_weather
from dewpilot.simulator.live.board import LiveBoard
from dewpilot.usb import layout
from tests.firmware.net.web.web import fetch

COMMIT = "9504e8b9571883ad2e531c2365409383ebc5ef30"
ROOT = Path(__file__).parents[2]
RECORDED = Path(__file__).with_name("release_1")
PASSWORD = "größer:als 8"  # of the stored settings
MUGGY = (30.0, 95.0)  # outside: the fan stays off, so the totals stay as they were stored

_BUILD = """
import sys
from pathlib import Path
from dewpilot import bundle
Path(sys.argv[1]).write_bytes(bundle.flash_image(bundle.device_files()))
"""


def in_history():
    try:
        return not subprocess.run(_git("cat-file", "-e", COMMIT), capture_output=True).returncode
    except FileNotFoundError:
        return False


def check_out(tree):
    archive = subprocess.check_output(_git("archive", COMMIT))
    subprocess.run(["tar", "-x", "-C", tree], input=archive, check=True)


def _git(*arguments):
    return ["git", "-C", ROOT, *arguments]


def python_in(tree, *arguments, **options):
    """Run Python with this tree's `dewpilot` in place of the installed one."""
    environment = os.environ | {"PYTHONPATH": str(tree / "tools"), "PYTHONUTF8": "1"}
    command = [sys.executable, *arguments]
    return subprocess.check_output(command, env=environment, encoding="utf-8", **options)


def firmware_of(tree):
    """As the tree's own code builds it."""
    python_in(tree, "-c", _BUILD, tree / "flash.bin", cwd=tree)
    return layout.unpack((tree / "flash.bin").read_bytes())


def stored_files():
    """What a board on release 1 wrote."""
    folder = RECORDED / "flash"
    paths = filter(Path.is_file, sorted(folder.rglob("*")))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def recorded(name):
    return (RECORDED / name).read_text(encoding="utf-8")


def chosen_in(files):
    return json.loads(files["settings.json"])["settings"]


class Board(LiveBoard):
    """On real MicroPython, with these files on its flash, and wired as their settings say."""

    def __init__(self, files, speed=1, **job):
        job = {"weather": steady_weather(*MUGGY), "settle_days": 0} | job
        job = make_job(chosen_in(files), **job)
        super().__init__(job, "micropython", speed=speed, image=bundle.flash_image(files))
        self.skip_until_serving()

    def send(self, method, path, body=None):
        return fetch(self.port, method, path, body, None if method == "GET" else PASSWORD)

    def get(self, path):
        answer = self.send("GET", path)
        assert answer.status == 200, (path, answer.body)
        return answer.json if "json" in answer.headers["Content-Type"] else answer.body.decode()

    def restarted(self):
        self.skip(5)
        self.skip_until_serving()

    def files(self):
        return layout.unpack((self.folder / "flash.bin").read_bytes())

    def totals(self):
        state = self.get("/api/state")
        totals = {key: state["fan"][key] for key in ("run_s", "starts", "litres", "offset_k")}
        return totals | {key: state[key] for key in ("mould_index", "notices")}
