"""dewpilot calibrate: guide the side-by-side calibration, which the board itself carries out."""

import argparse
import json
import time
from collections.abc import Iterator
from typing import Any

from dewpilot import prompts
from dewpilot.errors import UserError
from dewpilot.setup.reference import spell
from dewpilot.usb import ports, station, table
from dewpilot.usb.board import Board, stopped
from dewpilot.usb.interrupts import uninterrupted
from dewpilot.usb.link import Link
from firmware.board import storage
from firmware.logbook import serial_line
from firmware.settings import catalogue, schema
from firmware.settings.values import Settings

_REPORT = "calibration "
_NOT_STORED = serial_line.EVENT + " storage the calibration"
_GUIDE = """\
Calibration makes the two sensors agree, so that a small difference between them can be trusted.
  1. Put both a finger's width apart in a closed box or bag, with nothing warm or wet inside.
  2. Keep the board outside the box, and the box away from sun, draughts and heaters.
  3. Leave the cable in. It takes 35 minutes or more, with the fan off. Ctrl-C cancels.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    ports.add_port_argument(parser)
    parser.add_argument("-y", "--yes", action="store_true", help="the sensors are in place: start")


def run(args: argparse.Namespace) -> int:
    under_way = False
    try:
        with Link(args.port) as link:
            print(_GUIDE)
            if not args.yes:
                prompts.ask("Press Enter when they are in place. ")
            with stopped(link) as board:
                before = _settings_of_two_sensors(board)
                under_way = True
                board.write(storage.CALIBRATE_PATH, b"")
            outcome = _follow(link, before.sample_s)
            under_way = False
            if outcome["state"] != "done":
                print("Nothing was changed.")
                return 1
            with stopped(link) as board:
                _print_stored(board, before)
    except KeyboardInterrupt:
        if under_way:
            _cancel(args.port)
        raise
    return 0


def _settings_of_two_sensors(board: Board) -> Settings:
    settings = schema.complete(station.greet(board))
    if "mqtt" in (settings.indoor_sensor, settings.outdoor_sensor):
        raise UserError("a sensor on MQTT can take hours: press Calibrate on the web page instead")
    if not catalogue.fitted(settings, "outdoor"):
        raise UserError(
            "calibration needs two sensors; to correct one by hand, "
            "use 'dewpilot settings indoor_offset_k=... indoor_offset_rh=...'"
        )
    return settings


def _cancel(port: str | None) -> None:
    with uninterrupted(), Link(port, just_reset=True) as link, stopped(link) as board:
        board.call("remove", storage.CALIBRATE_PATH)
    print("\nCancelled. The firmware is running.")


def _follow(link: Link, sample_s: int) -> dict[str, Any]:
    """Show the board's reports, and return the last."""
    shown = None
    for report in _reports(link, sample_s):
        news = (report["state"], report["message"], int(10 * report["progress"]))
        if news != shown:
            shown = news
            print(f"{report['progress']:4.0%}  {table.printable(report['message'])}", flush=True)
        if report["state"] in ("done", "refused"):
            return report
    raise UserError(
        "the board has stopped calibrating, or its cable is out: run 'dewpilot calibrate' again"
    )


def _reports(link: Link, sample_s: int) -> Iterator[dict[str, Any]]:
    """A report follows each reading. They end with three readings, or their time, without one."""
    patience_s = 3 * sample_s + 30
    unanswered, heard_at = 0, time.monotonic()
    for line in link.lines():
        if line.startswith(_REPORT):
            try:
                report = json.loads(line.removeprefix(_REPORT))
            except ValueError:
                continue
            unanswered, heard_at = 0, time.monotonic()
            yield report
        elif line.startswith(_NOT_STORED):
            raise UserError("the board can't write to its flash: run 'dewpilot doctor'")
        elif serial_line.parse(line):
            unanswered += 1
        if unanswered > 3 or time.monotonic() > heard_at + patience_s:
            return


def _print_stored(board: Board, before: Settings) -> None:
    """Read back, as the flash may have refused them."""
    after = schema.complete(station.settings_in_use(board))
    changed = [
        field
        for field in schema.fields()
        if getattr(after, field.name) != getattr(before, field.name)
    ]
    print("Stored on the board:" if changed else "The board's settings are as they were.")
    for field in changed:
        was, now = (spell(field, getattr(settings, field.name)) for settings in (before, after))
        print(f"  {field.name}={now} (was {was})")
