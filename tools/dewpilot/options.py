"""Settings as people give them on the command line: --set NAME=VALUE and --settings FILE."""

import argparse
import difflib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from dewpilot.errors import UserError
from firmware import schema, settings
from firmware.schema.field import Field, SettingsError

Settings = dict[str, Any]

_FLAGS = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(
    ("false", "no", "off", "0"), False
)


def add_settings_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change a setting (docs/settings.md lists them); may be repeated",
    )
    parser.add_argument("--settings", metavar="FILE", help="start from this settings file")


def chosen_settings(args: argparse.Namespace) -> Settings:
    """Only what the user chose, checked as a whole."""
    chosen = read_settings_file(args.settings) if args.settings else {}
    chosen |= parse_assignments(args.set)
    try:
        schema.complete(chosen)
    except SettingsError as error:
        raise UserError(str(error)) from error
    return chosen


def parse_assignments(assignments: Iterable[str]) -> Settings:
    """Each value is checked alone; whether they fit together is for schema.complete."""
    fields = {field.name: field for field in schema.fields()}
    chosen = {}
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        name = name.strip()
        if not equals:
            raise UserError(f"a setting is given as NAME=VALUE, not as {assignment!r}")
        if name not in fields:
            similar = " or ".join(_similar(name, list(fields)))
            mend = f"did you mean {similar}?" if similar else "docs/settings.md lists them"
            raise UserError(f"there is no setting called {name!r}: {mend}")
        try:
            chosen[name] = _value(fields[name], text)
            fields[name].check(chosen[name])
        except ValueError as error:
            raise UserError(str(error)) from error
    return chosen


def _similar(name: str, names: list[str]) -> list[str]:
    """Those spelled nearly so, or else those that have it as a word."""
    word = name.lower().removesuffix("s")
    close = difflib.get_close_matches(name.lower(), names, 2)
    return close or [other for other in names if word in other.split("_")][:3]


def read_settings_file(path: str | Path) -> Settings:
    try:
        with open(path, "rb") as file:
            content = file.read(4 * settings.LARGEST_BYTES + 8)
        return settings.loads(content.decode(json.detect_encoding(content)))
    except OSError as error:
        raise UserError(f"can't read the settings file {path}: {error.strerror}") from error
    except UnicodeError as error:
        raise UserError(f"{path} is not a settings file in UTF-8: save it as that") from error
    except SettingsError as error:
        raise UserError(f"{path}: {error}") from error


def _value(field: Field, text: str) -> Any:
    """The typed value. Text that isn't one comes back as it is, for the field to refuse."""
    if field.name == "web_password" and text:
        from firmware.net.password import hashed

        return hashed(text)
    if field.kind in ("text", "secret"):
        return text
    word = text.strip().lower()
    if field.kind == "flag":
        return _FLAGS.get(word, text)
    if field.kind == "choice":
        choices: tuple[str, ...] = vars(field)["choices"]
        return next((choice for choice in choices if choice.lower() == word), text)
    if field.kind == "time":
        return word.zfill(5) if ":" in word else text
    if field.kind == "pin" and word in ("", "none"):
        return None
    # As the messages and the pin table write them: "55 %", "GPIO 26".
    word = word.removeprefix("gpio") if field.kind == "pin" else word
    word = word.removesuffix(field.unit.lower())
    try:
        number = float(word.replace(",", "."))
    except ValueError:
        return text
    return int(number) if field.kind != "float" and number.is_integer() else number
