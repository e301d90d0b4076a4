"""settings.json on this computer: `setup` writes it, and `image` and `deploy` install it."""

import argparse
from pathlib import Path
from typing import Any

from dewpilot import options
from dewpilot.errors import UserError
from dewpilot.setup import zone
from firmware.settings import store as settings_file

DEFAULT = Path("settings.json")


def add_argument(parser: argparse.ArgumentParser, help: str) -> None:
    parser.add_argument(
        "--settings", type=Path, metavar="FILE", help=f"{help} (default: {DEFAULT})"
    )


def read(path: Path | None) -> dict[str, Any]:
    """The settings for a new board, with this computer's time zone."""
    if path is None and not DEFAULT.exists():
        raise UserError(
            f"there is no {DEFAULT} here, and without it the relay's wiring is unknown: "
            "run 'dewpilot setup', or give --settings FILE"
        )
    return zone.filled_in(options.read_settings_file(path or DEFAULT))


def board_files(chosen: dict[str, Any]) -> dict[str, bytes]:
    """The relay's record comes first: a board that has the others counts as set up."""
    files = dict(settings_file.files(chosen))
    return {settings_file.RELAY_PATH: files.pop(settings_file.RELAY_PATH)} | files
