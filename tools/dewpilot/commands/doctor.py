"""dewpilot doctor: check a connected board. The exit status is 1 if anything fails."""

import argparse
import contextlib
import textwrap
import time
from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from dewpilot.errors import UserError
from dewpilot.options import Settings, with_defaults
from dewpilot.setup import wireless, zone
from dewpilot.usb import install, ports, requirements, station, table, thermometers
from dewpilot.usb.board import Board, BoardError, stopped
from dewpilot.usb.findings import SENSOR_FAULTS, Finding, fail, note, ok
from dewpilot.usb.hardware_checks import HardwareChecks
from dewpilot.usb.link import Link
from firmware import __version__
from firmware.board import storage
from firmware.logbook import totals_file
from firmware.settings import schema
from firmware.settings import store as settings_file
from firmware.settings.values import SettingsError

_LEAST_HEAP = 16 * 1024
_LEAST_FLASH = 64 * 1024
_INDENT = " " * 22
_DEPLOY = "Run 'dewpilot deploy'; it keeps the settings and the history."
_TROUBLES = {
    "damaged": "A part of the firmware doesn't load: run dewpilot deploy.",
    "watchdog": "If it comes again, check the supply, and put a snubber across the fan.",
    "sensor": "If that sensor is sound now, look for a loose contact, or dew on it.",
    "storage": "Run 'dewpilot pull', then 'dewpilot flash' for a fresh file system.",
    "lost": "All that could be read was kept: 'dewpilot pull --events FILE' lists each loss.",
    "mended": "Nothing was lost. If it comes again, the flash is wearing out.",
    "resets": "Use a stronger supply and a shorter cable, and put a snubber across the fan.",
    "fan_no_effect": "The room didn't answer the fan: check the fan, its duct and its flap.",
    "mist_no_effect": "Misting left the air as it was: check the tank and the nozzle.",
    "habitat_cold": "It was colder than habitat_min_c: check the heating.",
    "habitat_hot": "It was warmer than habitat_max_c: check the lamp, and shade it from the sun.",
    "plug_stranger": "If that was your new plug: dewpilot doctor --replaced fan-plug",
    "second_plug_stranger": "If that was your new plug: dewpilot doctor --replaced second-plug",
    "plug_welded": "The fan ran on while its plug was off: replace the plug.",
    "second_plug_welded": "The load ran on while the second plug was off: replace that plug.",
    "wrong_air": "The fan's air was damper than the sensors said: check the outdoor sensor, "
    "and that the fan draws its air from outside.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    ports.add_port_argument(parser)
    parser.set_defaults(picks_later=False)  # On a new board, it is no fault that none is picked.
    parser.add_argument("--no-click", action="store_true", help="leave the relays alone")
    parser.add_argument(
        "--pick", action="store_true", help="list the Bluetooth thermometers, and ask which to use"
    )
    parser.add_argument(
        "--replaced",
        choices=("indoor", "outdoor", "fan-plug", "second-plug"),
        action="append",
        default=[],
        help="this part is new: trust a sensor at once, and learn the offset afresh; "
        "take what answers at a plug's address for that plug",
    )


def run(args: argparse.Namespace) -> int:
    verdicts: Counter[str] = Counter()
    with Link(args.port) as link:
        files = install.firmware_files()
        with stopped(link) as board:
            for place in args.replaced:
                board.write(storage.REPLACED_PATH + place, b"")
            for finding in _examine(board, files, args):
                verdicts[finding.verdict] += 1
                print(f"{finding.verdict:<6}{finding.subject:<16}{finding.text}", flush=True)
                if finding.mend:
                    print(textwrap.indent(finding.mend, _INDENT))
    print(f"\nFailed checks: {verdicts['FAIL']}." if verdicts["FAIL"] else "\nNo check failed.")
    return 1 if verdicts["FAIL"] else 0


def _examine(board: Board, files: install.Files, args: argparse.Namespace) -> Iterator[Finding]:
    if problem := board.unfit():
        yield fail("MicroPython", "can't run dewpilot", problem[0].upper() + problem[1:] + ".")
        return
    yield _micropython(board)
    if not board.has_module("app"):
        yield fail("Firmware", "is not installed", "Run 'dewpilot setup' and 'dewpilot deploy'.")
        return
    if not board.has_module("service"):
        yield fail("Firmware", "is release 1, or incomplete, and can't be checked", _DEPLOY)
        return
    yield _firmware(board, files)
    yield from _memory(board)
    yield from _past(board)
    yield from _distrusted(board)
    with contextlib.suppress(BoardError):  # a full flash has its own finding
        board.write(storage.SEEN_PATH, b"")
    try:
        chosen = station.settings_in_use(board)
        station.check_chip(board, chosen)
    except UserError as error:
        yield fail("Settings", "can't be used", str(error))
        return
    yield _settings(board, chosen)
    try:
        if args.picks_later and wireless.unpicked(with_defaults(chosen)):
            yield note("Thermometers", "are still to be picked", "The steps below say how.")
        else:
            yield from thermometers.examine(board, chosen, args.pick)
    except BoardError as error:
        yield fail("Firmware", f"a check broke off with {error.cause}", _DEPLOY)
    hardware = HardwareChecks(board, chosen)
    checks = [hardware.buses(), hardware.display(), hardware.sensors(), hardware.clock_chip()]
    for check in (*checks, _clock(board, chosen), () if args.no_click else hardware.relays()):
        try:
            yield from check
        except BoardError as error:
            yield fail("Firmware", f"a check broke off with {error.cause}", _DEPLOY)


def _micropython(board: Board) -> Finding:
    text = ".".join(map(str, board.micropython)) + (f" on an {board.chip}" if board.chip else "")
    if board.micropython[:2] <= requirements.TESTED:
        return ok("MicroPython", text)
    mend = f"If anything misbehaves, {requirements.download(board.chip)}"
    return note("MicroPython", f"{text}, newer than dewpilot was tested with", mend)


def _firmware(board: Board, files: install.Files) -> Finding:
    todo = install.plan(board, files)
    if not todo:
        return ok("Firmware", f"dewpilot {__version__}, all {len(files)} files intact")
    if not board.call("kind", "/main.py"):
        return fail("Firmware", "doesn't start: a deploy was cut short", _DEPLOY)
    count = len(todo.changed) + len(todo.stale) + len(todo.foreign)
    text = f"is damaged, or not this computer's {__version__} (files that differ: {count})"
    return note("Firmware", text, _DEPLOY)


def _memory(board: Board) -> Iterator[Finding]:
    text = f"{board.free_heap // 1024} kB free with the firmware loaded"
    if board.free_heap < _LEAST_HEAP:
        yield fail("Heap", text, "Do without MQTT or Wi-Fi, or use an ESP32-S3.")
    else:
        yield ok("Heap", text)
    free, size = board.call("room")
    text = f"{free // 1024} of {size // 1024} kB free"
    if free < _LEAST_FLASH:
        yield fail("Flash", text, "Delete what isn't dewpilot's: 'mpremote fs tree' lists all.")
    else:
        yield ok("Flash", text)


def _past(board: Board) -> Iterator[Finding]:
    events = station.read_events(board)
    latest = {code: (when, clock_set, detail) for when, clock_set, code, detail in events}

    def dated(code: str) -> str:
        when, clock_set, _ = latest.get(code, (0, False, ""))
        return f"on {datetime.fromtimestamp(when):%Y-%m-%d %H:%M}" if clock_set else "undated"

    if traceback := board.read(storage.CRASH_PATH):
        lines = [table.printable(line) for line in traceback.decode(errors="replace").splitlines()]
        text = f"\n{_INDENT}".join([dated("crash") + ":", *lines])
        yield note(
            "Last crash", text, "Deploy the newest dewpilot; if it recurs, report this text."
        )
    else:
        yield ok("Last crash", "none stored")
    for code, mend in _TROUBLES.items():
        if code in latest:
            count = sum(event[2] == code for event in events)
            text = f"{code}: {count} stored, the last {dated(code)} {latest[code][2]}"
            yield note("Past trouble", table.printable(text).strip(), mend)


def _distrusted(board: Board) -> Iterator[Finding]:
    parts, _ = totals_file.parse(board.read(totals_file.PATH))  # Damage has its own finding.
    trust = parts.get("trust", {})
    owed_s = {name.partition(" ")[0]: state["probation"]["owed_s"] for name, state in trust.items()}
    text, mend = SENSOR_FAULTS["probation"]
    for place in ("indoor", "outdoor"):
        if owed_s.get(place) and not board.call("kind", storage.REPLACED_PATH + place):
            left = f"{text}: {owed_s[place] / 3600:.1f} h or more"
            yield note(f"{place.capitalize()} sensor", left, mend.format(name=place))


def _settings(board: Board, chosen: Settings) -> Finding:
    if board.call("kind", settings_file.DAMAGED_PATH):
        mend = (
            "Look them over with 'dewpilot settings', then clear this note with "
            f"'mpremote rm :{settings_file.DAMAGED_PATH} + reset'."
        )
        return note("Settings", "were once damaged, and restored from the last good copy", mend)
    objections: list[SettingsError] = []
    role = schema.complete(chosen, warn=objections.append).role
    if objections:
        return note(
            "Settings", "; ".join(map(str, objections)), "Change that with 'dewpilot settings'."
        )
    return ok("Settings", f"role {role}, {len(chosen)} chosen")


def _clock(board: Board, chosen: Settings) -> Iterator[Finding]:
    chosen, ahead_s = station.set_time(board, chosen)
    settings = vars(schema.complete(chosen))
    if ahead_s is None and not (settings["ds3231"] or settings["wifi_ssid"]):
        mend = "A power cut clears it again, unless there is a DS3231 or Wi-Fi."
        yield note("Clock", "was unset, and is now set", mend)
    else:
        was = "unset" if ahead_s is None else f"{abs(ahead_s)} s off"
        yield ok("Clock", f"was {was}, and is now set")

    here, all_year = zone.of_computer(int(time.time()))
    if any(settings[name] != value for name, value in here.items()):
        text = f"{zone.describe(settings)}, but this computer has {zone.describe(here)}"
        assignments = " ".join(f"{name}={value}" for name, value in here.items())
        yield note("Time zone", text, f"To take this computer's: dewpilot settings {assignments}")
    elif not all_year:
        mend = "The board lacks your summer time's dates: run doctor when the clocks change."
        yield note("Time zone", zone.describe(settings), mend)
    else:
        yield ok("Time zone", zone.describe(settings))
