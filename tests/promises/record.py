"""Runs release 1, and writes release_1/ from what it does: python -m tests.promises.record

No test should need this again, unless it is to look at a further part of the surface.
"""

import json
import re
import tempfile
from pathlib import Path

from dewpilot import device, programs

device.make_importable()

from dewpilot.simulator.job import greensboro  # noqa: E402
from tests.promises import release, surface  # noqa: E402

_SETUP = [
    *("--yes", "--outdoor", "sht4x", "--relay-pin", "27", "--relay-active-low"),
    *("--wifi-ssid", "Gewölbe", "--wifi-password", 'a=b"c&d+e', "--web-password", release.PASSWORD),
]
_CALIBRATION = {"indoor_offset_k": -0.25, "indoor_offset_rh": -3.5, "outdoor_offset_rh": 1.5}
_BY_THE_WAY = r"lib (mqtt_client\.client\.|humidity\..+\.[A-Z_]+$)"  # public under a shorter name
_DAY_S = 86_400


def live_a_while(tree, firmware):
    """Four days with a change of settings, a sensor's fault, a hang and a spell with no clock."""
    release.python_in(tree, "-m", "dewpilot", "setup", *_SETUP, cwd=tree)
    files = firmware | {"settings.json": (tree / "settings.json").read_bytes()}
    with release.Board(files, weather=greensboro(), settle_days=30, start_hour=24 * 100) as board:
        board.send("PUT", "/api/settings", _CALIBRATION | {"target_rh": 55, "name": "cellar"})
        board.skip(3 * _DAY_S)
        for command in (("fault", "outdoor-unplugged", 3600), ("fault", "hang", 100)):
            board.ask(*command)
            board.skip(_DAY_S / 4)
        for works in (False, True):
            board.ask("wifi", works)
            board.ask("cut_power", 60)
            board.skip(_DAY_S / 8)
        board.skip_until_serving()
        board.send("POST", "/api/restart")
        board.restarted()
        return {path: data for path, data in board.files().items() if path not in firmware}


def is_documented(fact, docs):
    """Of lib/, only what the docs name is public."""
    if not fact.startswith("lib "):
        return True
    if re.match(_BY_THE_WAY, fact):
        return False
    return set(re.match(r"lib ([\w.]+)", fact)[1].split(".")) <= docs


def write(name, content):
    path = release.RECORDED / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())


def main(tree):
    release.check_out(tree)
    firmware = release.firmware_of(tree)
    if not (release.RECORDED / "flash").exists():
        for path, content in live_a_while(tree, firmware).items():
            write(f"flash/{path}", content)
    with release.Board(firmware | release.stored_files()) as board:
        write("history.csv", board.get("/api/history.csv"))
        events = board.get("/api/events")["events"]
        count = release.stored_files()["data/events.txt"].count(b"\n") - 1
        read = {"settings": board.get("/api/settings"), "totals": board.totals()}
        write("read.json", json.dumps(read | {"events": events[:count]}, indent=1) + "\n")

    pages = ("humidity", "sensors", "display", "home-assistant")
    text = "".join((tree / f"docs/{page}.md").read_text(encoding="utf-8") for page in pages)
    docs = set(re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`.*?`", text, re.DOTALL))))
    host = {fact for fact in surface.of_host(tree, tree, "--own") if is_documented(fact, docs)}
    write("host.txt", "\n".join(sorted(host)) + "\n")
    facts = surface.of_board(firmware, programs.mosquitto(), tree)
    write("board.txt", "\n".join(sorted(facts)) + "\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
