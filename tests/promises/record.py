"""Runs the newest release, and writes its folder from what it does: python -m tests.promises.record

Run it when a release is added to RELEASES, or to pin a further part of the surface. It leaves the
stored files as they are, once they exist.
"""

import json
import re
import tempfile
from pathlib import Path

from dewpilot import device, programs

device.make_importable()

from dewpilot.simulator.job import DEFAULT_START_HOUR, greensboro  # noqa: E402
from tests.promises import release, surface  # noqa: E402

*EARLIER, NEWEST = release.RELEASES

_SETUP = [
    *("--yes", "--outdoor", "sht4x", "--relay-pin", "27", "--relay-active-low"),
    *("--wifi-ssid", "Gewölbe", "--wifi-password", 'a=b"c&d+e', "--web-password", release.PASSWORD),
    *("--switch", "shelly", "--plug-host", "plug.local", "--plug-password", "p&ss wörd"),
    *("--set", "alert_url=http://push.invalid/api/webhook/cellar", "--set", "price_per_kwh=0.42"),
]
_CALIBRATION = {"indoor_offset_k": -0.25, "indoor_offset_rh": -3.5, "outdoor_offset_rh": 1.5}
_NEW_WIFI = {"wifi_ssid": "Dachboden", "wifi_password": "never tried"}
_BY_THE_WAY = r"lib (mqtt_client\.client\.|humidity\..+\.[A-Z_]+$)"  # public under a shorter name
_HOUR_S = 3600
_HOURS = 72


def live_a_while(tree, firmware):
    """Return the files of three eventful days, which end as the tests' simulated time begins."""
    release.python_in(tree, "-m", "dewpilot", "setup", *_SETUP, cwd=tree)
    files = firmware | {"settings.json": (tree / "settings.json").read_bytes()}
    (roots,) = (content for path, content in firmware.items() if path.endswith("/roots.txt"))
    certificate = re.search(rb"-----BEGIN.*?END CERTIFICATE-----\n", roots, re.DOTALL)[0]
    job = {"weather": greensboro(), "settle_days": 30, "start_hour": DEFAULT_START_HOUR - _HOURS}
    with release.Board(files, **job) as board:
        board.change("PUT", "/api/settings", _CALIBRATION | {"target_rh": 55, "name": "cellar"})
        board.change("PUT", "/api/certificate", certificate)
        board.skip(48 * _HOUR_S)
        for fault, seconds in (("outdoor-unplugged", _HOUR_S), ("hang", 100), ("crash", 40)):
            board.ask("fault", fault, seconds)
            board.skip(4 * _HOUR_S)
        for works in (False, True):  # a spell with no clock
            board.ask("wifi", works)
            board.ask("cut_power", 60)
            board.skip(3 * _HOUR_S)

        # At the end a sensor is on probation, and the alert of that could not be sent.
        board.skip((_HOURS - 1) * _HOUR_S - board.ask("status")["seconds"])
        board.ask("dns", False)
        board.ask("fault", "outdoor-erratic", _HOUR_S / 2)
        board.skip(0.9 * _HOUR_S)
        board.skip_until_serving()
        board.change("PUT", "/api/manual", {"mode": "off", "minutes": 600})
        board.change("PUT", "/api/settings", _NEW_WIFI)
        board.skip(10)  # it has restarted, and has not tried the new network yet
        return {path: data for path, data in board.files().items() if path not in firmware}


def is_documented(fact, docs):
    """Of lib/, only what the docs name is public."""
    if not fact.startswith("lib "):
        return True
    if re.match(_BY_THE_WAY, fact):
        return False
    return set(re.match(r"lib ([\w.]+)", fact)[1].split(".")) <= docs


def write(name, content):
    path = NEWEST.folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())


def pin(name, facts):
    write(name, "".join(fact + "\n" for fact in sorted(facts - release.pinned(name, EARLIER))))


def main(tree):
    firmware = NEWEST.build(tree)
    if not NEWEST.stored_files():
        for path, content in live_a_while(tree, firmware).items():
            write(f"flash/{path}", content)
    stored = NEWEST.stored_files()
    with release.Board(firmware | stored) as board:
        write("history.csv", board.get("/api/history.csv"))
        events = board.get("/api/events")["events"]
        count = stored["data/events.txt"].count(b"\n") - 1
        read = {"settings": board.get("/api/settings"), "totals": board.totals()}
        write("read.json", json.dumps(read | {"events": events[:count]}, indent=1) + "\n")

    names = ("humidity", "libraries", "sensors", "display", "home-assistant", "wireless")
    pages = [page for page in tree.glob("docs/*.md") if page.stem in names]
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    docs = set(re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`.*?`", text, re.DOTALL))))
    host = surface.of_host(tree, tree, "--own")
    pin("host.txt", {fact for fact in host if is_documented(fact, docs)})
    pin("advice.txt", surface.of_host(tree, tree, "--advice"))
    pin("board.txt", surface.of_board(firmware, programs.mosquitto(), tree))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
