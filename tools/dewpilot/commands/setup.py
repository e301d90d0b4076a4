"""dewpilot setup: a few questions, a settings file, and the wiring."""

import argparse
from pathlib import Path
from typing import Any

from dewpilot import options, output
from dewpilot.errors import UserError
from dewpilot.options import fields_by_name
from dewpilot.setup import pinout, questions, setup_file, wireless
from dewpilot.setup.interview import Interview
from firmware.settings import schema
from firmware.settings import store as settings_file
from firmware.settings.password import new_setup_key
from firmware.settings.values import SettingsError

_LANGUAGES = {"en": "English", "de": "German"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-y", "--yes", action="store_true", help="ask nothing: flags and defaults")
    wireless.add_arguments(parser)
    fields = fields_by_name()
    for question in questions.ALL:
        field = fields[question.setting]
        how: dict[str, Any] = {"metavar": questions.choices(field) or field.kind.upper()}
        if field.kind == "flag":
            how = {"action": argparse.BooleanOptionalAction}
        parser.add_argument(question.flag, dest=question.setting, help=question.text, **how)
    options.add_settings_arguments(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=setup_file.DEFAULT,
        metavar="FILE",
        help="if it exists, its settings are the defaults (default: %(default)s)",
    )


def run(args: argparse.Namespace) -> int:
    write_settings(args, given_answers(args))
    _print_next_steps(args.output, args.psram)
    return 0


def given_answers(args: argparse.Namespace) -> options.Settings:
    """What the flags say, each checked alone."""
    output.check_place(args.output)
    flags = [(question.setting, getattr(args, question.setting)) for question in questions.ALL]
    return options.parse_assignments(
        [f"{name}={value}" for name, value in flags if value is not None] + args.set
    )


def write_settings(args: argparse.Namespace, answers: options.Settings) -> None:
    """Ask for the rest, write the file, and print the wiring."""
    start = args.settings or (args.output if args.output.is_file() else None)
    earlier = options.read_settings_file(start) if start else {}
    stored = dict(earlier)
    if start:
        print(f"Starting from the settings in {start}.")
    if not args.yes:
        interview = Interview(earlier, answers, lambda now: wireless.check_fit(args, now, stored))
        interview.run(args.wireless)
        earlier = interview.earlier
    elif args.wireless:
        wireless.choose(earlier, answers)

    chosen = pinout.merged(earlier, answers)
    chosen |= missing_setup_key(chosen)
    wireless.check_fit(args, chosen, stored)
    try:
        settings = schema.complete(chosen, answers)
    except SettingsError as error:
        raise UserError(str(error)) from None
    options.echo_units(answers, settings.temperature_unit)
    output.write_private(args.output, settings_file.dumps(chosen).encode())

    print(f"\n{pinout.table(settings)}\n")
    language, unit = _LANGUAGES[settings.language], settings.temperature_unit
    print(f"It will show {language} and °{unit}: --language and --units change that.")
    print_setup_key(chosen)
    wireless.print_notes(vars(settings))
    if "relay_pin" in answers and not questions.has_relay(vars(settings)):
        print("This board switches no relay on relay_pin, so leave that pin unwired.")
    if settings.role != "display":
        print("Before you connect anything to the mains, read the dangers in docs/building.md.")
    if questions.has_wifi(vars(settings)) and not settings.web_password:
        print("With no web password, the web page shows everything and can change nothing.")
    if questions.needs_broker(vars(settings)) and not questions.has_wifi(vars(settings)):
        print("A sensor or the plug is on MQTT, so the fan won't run until the board has Wi-Fi.")


def missing_setup_key(chosen: options.Settings) -> options.Settings:
    """Return a new key for a board that has none, and no display to show a random one."""
    needs_one = chosen.get("display") == "none" and not chosen.get("setup_key")
    return {"setup_key": new_setup_key()} if needs_one else {}


def print_setup_key(chosen: options.Settings) -> None:
    if chosen.get("display") == "none":
        print(f"In set-up mode, the Wi-Fi dewpilot-setup has the password {chosen['setup_key']}")
        print("Keep it with the board: it lets you back in after a new router or a lost password.")


def _print_next_steps(path: Path, psram: bool) -> None:
    install = "dewpilot install --psram" if psram else "dewpilot install"
    flag = "" if path == setup_file.DEFAULT else f" --settings {output.as_typed(path)}"
    print(f"Wrote your answers to {path}. Next:")
    print(
        f"  to try it with no board:  dewpilot simulate --live --settings {output.as_typed(path)}"
    )
    print(f"  for a new board:          {install} --yes{flag}")
    print(f"  for one with dewpilot:    {install} --settings {output.as_typed(path)}")
