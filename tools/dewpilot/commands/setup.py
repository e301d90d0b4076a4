"""dewpilot setup: a few questions, a settings file, and the wiring."""

import argparse
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dewpilot import options
from dewpilot.errors import UserError
from dewpilot.options import Settings, fields_by_name
from dewpilot.setup import pinout, setup_file
from dewpilot.setup.reference import spell
from dewpilot.usb import output, prompts, requirements
from firmware import schema
from firmware import settings as settings_file
from firmware.schema.values import SettingsError


@dataclass(frozen=True)
class _Question:
    setting: str
    flag: str
    text: str
    applies: Callable[[Settings], object] = lambda settings: True


def _has_relay(settings: Settings) -> bool:
    return bool(settings["role"] != "display")


def _outdoor_by_mqtt(settings: Settings) -> bool:
    return bool(settings["outdoor_sensor"] == "mqtt")


def _has_wifi(settings: Settings) -> bool:
    return bool(settings["wifi_ssid"])


_QUESTIONS = (
    _Question("chip", "--chip", "Chip on the board"),
    _Question("role", "--role", "Dry a cellar, only show the weather, or keep a terrarium"),
    _Question("indoor_sensor", "--indoor", "Indoor sensor"),
    _Question("outdoor_sensor", "--outdoor", "Outdoor sensor", lambda s: s["role"] != "habitat"),
    _Question("mqtt_host", "--mqtt-host", "Address of the MQTT broker", _outdoor_by_mqtt),
    _Question("mqtt_outdoor_topic", "--outdoor-topic", "Outdoor sensor's topic", _outdoor_by_mqtt),
    _Question("display", "--display", "OLED; most 1.3 inch ones are sh1106"),
    _Question("relay_pin", "--relay-pin", "GPIO of the relay", _has_relay),
    _Question(
        "relay_active_low",
        "--relay-active-low",
        "The relay closes when its input is low ('low level trigger')",
        _has_relay,
    ),
    _Question("ds3231", "--ds3231", "A DS3231 clock module is fitted"),
    _Question("temperature_unit", "--units", "Show temperatures in"),
    _Question("language", "--language", "Language of the display"),
    _Question("wifi_ssid", "--wifi-ssid", "Wi-Fi network, or none"),
    _Question("wifi_password", "--wifi-password", "Wi-Fi password", _has_wifi),
    _Question("web_password", "--web-password", "New password for changes over Wi-Fi", _has_wifi),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-y", "--yes", action="store_true", help="ask nothing: flags and defaults")
    fields = fields_by_name()
    for question in _QUESTIONS:
        field = fields[question.setting]
        how: dict[str, Any] = {"metavar": _choices(field) or field.kind.upper()}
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
    flags = [(question.setting, getattr(args, question.setting)) for question in _QUESTIONS]
    answers = options.parse_assignments(
        [f"{name}={value}" for name, value in flags if value is not None] + args.set
    )
    start = args.settings or (args.output if args.output.is_file() else None)
    earlier = options.read_settings_file(start) if start else {}
    if start:
        print(f"Starting from the settings in {start}.")
    if not args.yes:
        print("Enter takes the answer in [brackets].")
        _interview(earlier, answers)

    chosen = _merged(earlier, answers)
    try:
        settings = schema.complete(chosen)
    except SettingsError as error:
        raise UserError(str(error)) from None
    output.write_private(args.output, settings_file.dumps(chosen).encode())

    print(f"\n{pinout.table(settings)}\n")
    if _has_relay(settings):
        print("Before you connect a fan, read the dangers in docs/building.md.")
    if _has_wifi(settings) and not settings["web_password"]:
        print("With no web password, the web page shows everything and can change nothing.")
    if _outdoor_by_mqtt(settings) and not _has_wifi(settings):
        print("The outdoor readings come by MQTT, and none will until the board has Wi-Fi.")
    _print_next_steps(args.output, settings["chip"])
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


def _merged(earlier: Settings, answers: Settings) -> Settings:
    """With another chip, the earlier pins mean nothing: that chip's proposals take their place."""
    fields = fields_by_name()
    earlier_chip = earlier.get("chip", fields["chip"].default)
    chip = answers.get("chip", earlier_chip)
    if chip == earlier_chip:
        return earlier | answers
    # An optional pin stays, to be refused if it must be: a hold contact may not just vanish.
    kept = {
        name: value
        for name, value in earlier.items()
        if fields[name].kind != "pin" or None in (value, fields[name].default)
    }
    return pinout.PROPOSED_PINS[chip] | kept | answers


def _interview(earlier: Settings, answers: Settings) -> None:
    """Add the answer to each question that applies, and that no flag has answered."""
    open_questions = [question for question in _QUESTIONS if question.setting not in answers]
    while open_questions:
        question = open_questions.pop(0)
        if question.applies(_with_defaults(_merged(earlier, answers))):
            answers |= _fitting_answer(question, earlier, answers, open_questions)

    # Rather than lose every answer to one misfit, ask again for each setting that it names.
    while blamed := _blamed(objection := _objection(_merged(earlier, answers))):
        print(f"  {objection}")
        for name in blamed:
            if _objection(chosen := _merged(earlier, answers)) == objection:
                answers |= _answer(_question_for(name), chosen)


def _fitting_answer(
    question: _Question, earlier: Settings, answers: Settings, to_come: list[_Question]
) -> Settings:
    """Refuse an answer that doesn't fit the others, unless another one may be at fault."""
    while True:
        answer = _answer(question, _merged(earlier, answers))
        objection = _objection(_merged(earlier, answers | answer))
        blamed = _blamed(objection)
        at_fault = blamed if fields_by_name()[question.setting].kind == "pin" else blamed[:1]
        if question.setting not in at_fault or any(later.setting in blamed for later in to_come):
            return answer
        print(f"  {objection}")


def _answer(question: _Question, chosen: Settings) -> Settings:
    """Ask until the value is one that the setting takes. Enter gives no answer."""
    name = question.setting
    field = fields_by_name()[name]
    prompt = _prompt(question, field, _with_defaults(chosen)[name])
    while True:
        text = prompts.ask(prompt, secret=field.kind == "secret")
        if not text.strip():
            return {}
        if field.kind == "text":
            text = "" if text.strip().lower() in ("none", "no") else text.strip()
        try:
            return options.parse_assignments([f"{name}={text}"])
        except UserError as error:
            print(f"  {error}")


def _prompt(question: _Question, field: Any, default: object) -> str:
    choices = "yes|no" if field.kind == "flag" else _choices(field)
    shown = ("yes" if default else "no") if field.kind == "flag" else spell(field, default)
    return f"{question.text}{f' ({choices})' if choices else ''} [{shown or 'none'}]: "


def _question_for(name: str) -> _Question:
    usual = (question for question in _QUESTIONS if question.setting == name)
    return next(usual, _Question(name, "--set", name))


def _objection(chosen: Settings) -> str:
    try:
        schema.complete(chosen)
    except SettingsError as error:
        return str(error)
    return ""


def _blamed(objection: str) -> list[str]:
    """The settings that it names before its mend. "chip" and "role" are only words there."""
    return [
        name
        for name in re.findall(r"\w+_\w+", objection.partition(";")[0])
        if name in fields_by_name()
    ]


def _with_defaults(chosen: Settings) -> Settings:
    return {name: field.default for name, field in fields_by_name().items()} | chosen


def _choices(field: Any) -> str:
    return "|".join(field.choices) if field.kind == "choice" else ""
