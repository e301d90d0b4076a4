"""Settings as people give them on the command line: --set NAME=VALUE and --settings FILE."""

import argparse
import difflib
import json
import math
import re
import sys
from collections import Counter
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from dewpilot import degrees, prompts, units
from dewpilot.errors import UserError
from dewpilot.text import UNICODE, encoding_of
from firmware.settings import schema
from firmware.settings import store as settings
from firmware.settings.catalogue import EXTRAS
from firmware.settings.field import Field
from firmware.settings.values import SettingsError

Settings = dict[str, Any]

_FLAGS = dict.fromkeys(("true", "yes", "y", "on", "1"), True) | dict.fromkeys(
    ("false", "no", "n", "off", "0"), False
)
_OTHER_WORDS = {
    "basement": "cellar",
    "crawlspace": "cellar",
    "weather": "display",
    "weatherdisplay": "display",
    "weatherstation": "display",
    "terrarium": "habitat",
    "vivarium": "habitat",
    "celsius": "c",
    "fahrenheit": "f",
    "english": "en",
    "german": "de",
    "deutsch": "de",
}


@cache
def fields_by_name() -> dict[str, Field]:
    return {field.name: field for field in schema.fields()}


def with_defaults(chosen: Settings) -> Settings:
    """Return every setting, unchecked."""
    return {name: field.default for name, field in fields_by_name().items()} | chosen


def add_settings_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change a setting (docs/settings.md lists them); may be repeated",
    )
    parser.add_argument("--settings", metavar="FILE", help="start from this settings file")


def chosen_settings(args: argparse.Namespace, stored: Settings | None = None) -> Settings:
    """Only what the user chose, on top of what is stored, checked as a whole."""
    chosen = (stored or {}) | (read_settings_part(args.settings) if args.settings else {})
    typed = parse_assignments(args.set)
    chosen |= typed
    try:
        unit = schema.complete(chosen, typed).temperature_unit
    except SettingsError as error:
        raise UserError(str(error)) from error
    echo_units(typed, unit)
    return chosen


def echo_units(typed: Settings, unit: str) -> None:
    """A bare number is metric even on a °F board, and that must not go unnoticed."""
    for name, value in typed.items():
        if (field := fields_by_name()[name]).unit in degrees.UNITS:
            print(f"{name} is {degrees.of_setting(field, value, unit)}.", file=sys.stderr)
        elif field.unit in units.SIZES and unit == "F":
            also = units.in_us_units(value, field.unit)
            print(f"{name} is {value} {field.unit} ({also}).", file=sys.stderr)


def add_ask_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--ask",
        action="append",
        default=[],
        metavar="NAME",
        help="type this setting's value unseen, as for a password",
    )


def ask_unseen(names: Iterable[str]) -> Settings:
    """Ask for these settings, so that they stay out of the shell's history and the process list."""
    chosen: Settings = {}
    for name in names:
        _field(name)
        text = prompts.ask(f"{name}: ", secret=True, instead=f"give --set {name}=VALUE")
        chosen |= parse_assignments([f"{name}={text}"])
    return chosen


def parse_assignments(assignments: Iterable[str]) -> Settings:
    """Each value is checked alone; whether they fit together is for schema.complete."""
    chosen = {}
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        name = name.strip()
        if not equals:
            raise UserError(f"a setting is given as NAME=VALUE, not as {assignment!r}")
        field = _field(name)
        try:
            chosen[name] = _value(field, text.strip() if name.endswith("_topic") else text)
            field.check(chosen[name])
        except ValueError as error:
            raise UserError(f"{error}{_range_in_us_units(field)}") from error
    for place in EXTRAS:  # A further sensor's topic or address says what kind it is.
        for name, kind in ((f"mqtt_{place}_topic", "mqtt"), (place + "_ble_address", "ble")):
            if chosen.get(name):
                chosen.setdefault(place + "_sensor", kind)
    return chosen


def _field(name: str) -> Field:
    fields = fields_by_name()
    if name not in fields:
        similar = " or ".join(_similar(name, list(fields)))
        hint = f"did you mean {similar}?" if similar else "docs/settings.md lists them"
        raise UserError(f"there is no setting called {name!r}: {hint}")
    return fields[name]


def _range_in_us_units(field: Field) -> str:
    if field.unit in units.SIZES:
        low, high = (units.in_us_units(edge, field.unit) for edge in (field.low, field.high))
        return f"; that range is {low} to {high}"
    if field.unit not in degrees.UNITS:
        return ""
    low, high = (degrees.in_fahrenheit(field, edge) for edge in (field.low, field.high))
    return f"; that range is {low} to {high}, typed as in {field.name}={high.replace(' °', '')}"


def _similar(name: str, names: list[str]) -> list[str]:
    """Those spelled nearly so, or else those that have it as a word."""
    word = name.lower().removesuffix("s")
    close = difflib.get_close_matches(name.lower(), names, 2)
    return close or [other for other in names if word in other.split("_")][:3]


def read_settings_file(path: str | Path) -> Settings:
    chosen = read_settings_part(path)
    try:
        schema.complete(chosen, warn=lambda why: print(f"{path}: {why}.", file=sys.stderr))
    except SettingsError as error:
        raise UserError(f"{path}: {error}") from error
    return chosen


def read_settings_part(path: str | Path) -> Settings:
    """Each value is checked alone: whether they fit together depends on what they are added to."""
    fields = fields_by_name()
    try:
        with open(path, "rb") as file:
            content = file.read(4 * settings.LARGEST_BYTES + 8)
        text = content.decode(encoding_of(content, among=UNICODE))
        _check_json(path, text)
        part = settings.unchecked(text)
        for name, value in part.items():
            if name not in fields:
                raise SettingsError("unknown_setting", given=repr(name)[:40])
            fields[name].check(value)
        return part
    except OSError as error:
        raise UserError(f"can't read the settings file {path}: {error.strerror}") from error
    except UnicodeError as error:
        raise UserError(f"{path} is not a settings file in UTF-8: save it as that") from error
    except SettingsError as error:
        raise UserError(f"{path}: {error}") from error


def _check_json(path: str | Path, text: str) -> None:
    """What the board's reader can't tell: where a slip is, and that a name comes twice."""

    def refuse_repeats(pairs: list[tuple[str, object]]) -> None:
        for name, count in Counter(name for name, _ in pairs).items():
            if count > 1:
                raise UserError(f"{path}: {name[:40]!r} is set more than once: keep one")

    if len(text) <= settings.LARGEST_BYTES:
        try:
            json.loads(text.removeprefix("\ufeff"), object_pairs_hook=refuse_repeats)
        except json.JSONDecodeError as error:
            raise UserError(
                f"{path}: this is not JSON at line {error.lineno}, column {error.colno}: look for "
                "a missing or stray quote, comma or brace; comments are not allowed"
            ) from None
        except (ValueError, RecursionError):
            pass  # a huge number, or deep nesting: the board's reader refuses those


def _plain(choice: str) -> str:
    """As labels spell it, too: ESP32-S3, °C, and SHT31 for the family SHT3x."""
    return re.sub(r"(?<=^sht[34])\d$", "x", re.sub(r"[-_°\s]", "", choice.lower()))


def _value(field: Field, text: str) -> Any:
    """The typed value. Text that isn't one comes back as it is, for the field to refuse."""
    if field.name == "web_password" and text:
        from firmware.settings.password import hashed

        return hashed(text)
    if field.kind in ("text", "secret"):
        return text
    word = text.strip().lower()
    if field.kind == "flag":
        return _FLAGS.get(word, text)
    if field.kind == "choice":
        choices: tuple[str, ...] = vars(field)["choices"]
        meant = _plain(text), _OTHER_WORDS.get(_plain(text))
        return next((choice for choice in choices if _plain(choice) in meant), text)
    if field.kind == "time":
        return word.zfill(5) if ":" in word else text
    if field.kind == "pin" and word in ("", "none"):
        return None
    if field.unit in units.SIZES:
        size, is_us = units.unambiguous_size(field.name, text, field.unit)
        return round(size) if math.isfinite(size) and (is_us or size.is_integer()) else size
    # As the messages and the pin table write them: "55 %", "GPIO 26".
    word = word.removeprefix("gpio") if field.kind == "pin" else word
    word = word.removesuffix(field.unit.lower()).strip()
    fahrenheit = False
    if field.unit in degrees.UNITS:
        word, fahrenheit = degrees.split_unit(word)
    if units.THOUSANDS.fullmatch(word) and vars(field).get("high", 0) >= 1000:
        return text  # 1,000 may be one or a thousand
    try:
        number = float(word.replace(",", ".").replace("−", "-"))
    except ValueError:
        return text
    if fahrenheit:
        return degrees.from_fahrenheit(field, number)
    return int(number) if field.kind != "float" and number.is_integer() else number
