"""dewpilot setup: a few questions, a settings file, and the wiring."""

import argparse
from pathlib import Path
from typing import Any

from dewpilot import options, output
from dewpilot.errors import UserError
from dewpilot.options import fields_by_name
from dewpilot.setup import pinout, questions, setup_file
from dewpilot.usb import requirements
from firmware.settings import schema
from firmware.settings import store as settings_file
from firmware.settings.values import SettingsError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-y", "--yes", action="store_true", help="ask nothing: flags and defaults")
    fields = fields_by_name()
    for question in questions.QUESTIONS:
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
    output.check_place(args.output)
    flags = [
        (question.setting, getattr(args, question.setting)) for question in questions.QUESTIONS
    ]
    answers = options.parse_assignments(
        [f"{name}={value}" for name, value in flags if value is not None] + args.set
    )
    start = args.settings or (args.output if args.output.is_file() else None)
    earlier = options.read_settings_file(start) if start else {}
    if start:
        print(f"Starting from the settings in {start}.")
    if not args.yes:
        print("Enter takes the answer in [brackets].")
        questions.interview(earlier, answers)

    chosen = questions.merged(earlier, answers)
    try:
        settings = schema.complete(chosen, answers)
    except SettingsError as error:
        raise UserError(str(error)) from None
    output.write_private(args.output, settings_file.dumps(chosen).encode())

    print(f"\n{pinout.table(settings)}\n")
    if questions.has_relay(vars(settings)):
        print("Before you connect a fan, read the dangers in docs/building.md.")
    if questions.has_wifi(vars(settings)) and not settings.web_password:
        print("With no web password, the web page shows everything and can change nothing.")
    if questions.outdoor_by_mqtt(vars(settings)) and not questions.has_wifi(vars(settings)):
        print("The outdoor readings come by MQTT, and none will until the board has Wi-Fi.")
    _print_next_steps(args.output, settings.chip)
    return 0


def _print_next_steps(path: Path, chip: str) -> None:
    flag = "" if path == setup_file.DEFAULT else f" --settings {output.as_typed(path)}"
    print(f"Wrote {path}. Next, for")
    print(f"  a new board:           {requirements.download(chip)}")
    print(f"                         dewpilot image THAT_FILE.bin{flag}")
    print("                         dewpilot flash")
    print(f"  one with MicroPython:  dewpilot deploy{flag}")
    print(f"  one with dewpilot:     dewpilot deploy{flag} --replace-settings")
    print("                         (that drops its calibration; 'dewpilot settings' keeps it)")
