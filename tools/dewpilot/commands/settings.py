"""dewpilot settings: read and change the settings on a board. No secret is ever printed."""

import argparse
import contextlib
import difflib
from pathlib import Path
from typing import Any

from dewpilot import degrees, options, output
from dewpilot.errors import UserError
from dewpilot.options import Settings
from dewpilot.setup.reference import spell, title
from dewpilot.usb import ports, station, thermometers
from dewpilot.usb.board import stopped
from dewpilot.usb.link import Link
from firmware.settings import fit, schema
from firmware.settings import store as settings_file
from firmware.settings.values import SettingsError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "items", nargs="*", metavar="NAME[=VALUE]", help="show or change these (default: show all)"
    )
    ports.add_port_argument(parser)
    for flag, help in (
        ("--set", "the same as NAME=VALUE"),
        ("--reset", "return this setting to its default"),
    ):
        metavar = "NAME=VALUE" if flag == "--set" else "NAME"
        parser.add_argument(flag, action="append", default=[], metavar=metavar, help=help)
    options.add_ask_argument(parser)
    parser.add_argument("--load", type=Path, metavar="FILE", help="apply what this file sets")
    parser.add_argument("--save", type=Path, metavar="FILE", help="a backup, without passwords")


def run(args: argparse.Namespace) -> int:
    fields = options.fields_by_name()
    asked_for = [item for item in args.items if "=" not in item]
    for name in (*asked_for, *args.ask, *args.reset):
        if name not in fields:
            raise UserError(_unknown(name, fields))
    if args.save:
        _check_backup_path(args.save, fields)
    changes = options.read_settings_part(args.load) if args.load else {}
    changes |= options.parse_assignments([item for item in args.items if "=" in item] + args.set)
    changes |= options.ask_unseen(args.ask)

    with Link(args.port) as link, stopped(link) as board:
        before = station.greet(board)
        reset = {name: fields[name].default for name in args.reset}
        moved = thermometers.with_belongings(board, before, reset | changes)
        changes = {name: value for name, value in moved.items() if name not in reset} | changes
        chosen = {name: value for name, value in before.items() if name not in args.reset} | changes
        try:
            typed = [name for name in changes if changes[name] != before.get(name)]
            checked = schema.complete(chosen, typed)
            if not board.uses_psram():
                fit.check(checked, schema.complete(before))
        except SettingsError as error:
            raise UserError(f"{error}; nothing was changed") from None
        settings = vars(checked)
        if chosen != before:
            station.check_chip(board, chosen)
            station.save_settings(board, chosen)

    if args.save:
        public = {name: value for name, value in chosen.items() if fields[name].kind != "secret"}
        output.write_private(args.save, settings_file.dumps(public).encode())
        print(f"Wrote {args.save}, without passwords.")
    shown = dict.fromkeys([*asked_for, *changes, *args.reset])
    for name in shown:
        print(f"{name}={spell(fields[name], settings[name])}")
    options.echo_units({name: settings[name] for name in shown}, settings["temperature_unit"])
    if not (shown or args.save):
        _print_all(settings, chosen)
    return 0


def _check_backup_path(path: Path, fields: dict[str, Any]) -> None:
    """It may replace an earlier backup, but no file with more in it, such as setup's passwords."""
    output.check_place(path)
    if not (path.is_file() and path.stat().st_size):
        return
    with contextlib.suppress(UserError):
        earlier = options.read_settings_part(path)
        if not any(fields[name].kind == "secret" and value for name, value in earlier.items()):
            return
    raise UserError(f"{path} exists, and is not such a backup: name another file")


def _unknown(name: str, fields: dict[str, Any]) -> str:
    """A stray word may be the rest of a password with a space in it, so it isn't repeated."""
    if similar := " or ".join(difflib.get_close_matches(name, fields, 2, cutoff=0.7)):
        return f"there is no setting of that name: did you mean {similar}?"
    return (
        "one of these is no setting: docs/settings.md lists them; "
        "write NAME=VALUE, and quote a value with spaces"
    )


def _print_all(settings: Settings, chosen: Settings) -> None:
    for group in map(schema.group, schema.GROUPS):
        print(f"# {title(group)}")
        for field in group.FIELDS:
            line = f"{field.name}={spell(field, settings[field.name])}"
            remarks = ["chosen"] * (field.name in chosen)
            if field.unit in degrees.UNITS:
                unit = settings["temperature_unit"]
                remarks.append(degrees.of_setting(field, settings[field.name], unit))
            print(f"{line:<36}  # {', '.join(remarks)}" if remarks else line)
        print()
