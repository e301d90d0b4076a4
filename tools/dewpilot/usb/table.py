"""What the files and the printed readings of `log`, `pull` and `doctor` have in common."""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dewpilot import output
from dewpilot.degrees import temperature
from dewpilot.errors import UserError
from dewpilot.logs.write.writer import check_table_path
from firmware.air import Air, rounded

DERIVED = ("dew_point_in", "g_m3_in", "dew_point_out", "g_m3_out")


def add_output_argument(parser: argparse.ArgumentParser, help: str, default: str | None) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", default=default, help=help)
    parser.add_argument("--force", action="store_true", help="overwrite it if it exists")


def check_output(path: Path | None, force: bool) -> None:
    """Before the board is touched. An earlier file may hold what the board no longer has."""
    if path is None:
        return
    output.check_place(path)
    check_table_path(str(path))
    if path.is_file() and path.stat().st_size and not force:
        raise UserError(f"{path} exists: name another file, or add --force")


def derived(reading: Mapping[str, Any]) -> list[float | None]:
    """The cells under DERIVED."""
    cells: list[float | None] = []
    for side in ("in", "out"):
        air = _air(reading[f"t_{side}"], reading[f"rh_{side}"])
        cells += [rounded(air.dew_point, 2), round(air.absolute, 2)] if air else [None, None]
    return cells


def describe_air(t: float | None, rh: float | None, unit: str) -> str:
    air = _air(t, rh)
    if air is None:
        return "no reading"
    warmth, dew = temperature(air.temperature, unit), temperature(air.dew_point, unit)
    return f"{warmth} {rh:.1f} % dew {dew} {air.absolute:.1f} g/m³"


def printable(text: str) -> str:
    """Noise on the line must not steer the terminal."""
    return "".join(sign if sign.isprintable() else "?" for sign in text)


def _air(t: float | None, rh: float | None) -> Air | None:
    try:
        return None if t is None or rh is None else Air(t, rh)
    except ValueError:
        return None
