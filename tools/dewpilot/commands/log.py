"""dewpilot log: listen to a board's readings. Nothing is ever sent to it."""

import argparse
import contextlib
import sys
import time
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from dewpilot import options
from dewpilot.degrees import temperature
from dewpilot.errors import UserError
from dewpilot.logs.write.writer import row_writer
from dewpilot.setup import setup_file
from dewpilot.usb import ports, table
from dewpilot.usb.interrupts import interrupted_once
from dewpilot.usb.link import Link
from firmware.logbook import serial_line

_COLUMNS = ("t_in", "rh_in", "t_out", "rh_out", "p_hpa", "t_wall", "fan", "reason")
_PATIENCE_S = 90  # three samples, at the default interval


def add_arguments(parser: argparse.ArgumentParser) -> None:
    table.add_output_argument(parser, "also write the readings to this .csv or .xlsx", None)
    ports.add_port_argument(parser)
    parser.add_argument("--count", type=_positive, metavar="N", help="stop after N readings")
    parser.add_argument(
        "--units",
        metavar="C|F",
        help=f"for the terminal; files are in °C (default: as in {setup_file.DEFAULT}, or C)",
    )


def run(args: argparse.Namespace) -> int:
    output: Path | None = args.output
    table.check_output(output, args.force)
    unit = _unit(args.units)
    count = 0
    # A workbook is saved at the end, which no signal may skip or cut short.
    with interrupted_once(), Link(args.port) as link, contextlib.ExitStack() as stack:
        write = stack.enter_context(row_writer(output, live=True)) if output else lambda row: None
        write(["time", *_COLUMNS, *table.DERIVED])
        print(f"Listening on {link.port}. Ctrl-C ends it.", file=sys.stderr)
        with contextlib.suppress(KeyboardInterrupt):
            for reading in _readings(link):
                now = datetime.now().astimezone().replace(microsecond=0)
                write([now, *(reading[name] for name in _COLUMNS), *table.derived(reading)])
                count += 1
                print(f"{now:%H:%M:%S}  {_describe(reading, unit)}", flush=True)
                if count == args.count:
                    break
    if output:
        print(f"Wrote {count} readings to {output}.", file=sys.stderr)
    return 0


def _unit(typed: str | None) -> str:
    """The board can't be asked, as that would stop it."""
    chosen = {} if typed is None else options.parse_assignments([f"temperature_unit={typed}"])
    with contextlib.suppress(UserError):
        chosen = chosen or options.read_settings_part(setup_file.DEFAULT)
    return str(chosen.get("temperature_unit", "C"))


def _readings(link: Link) -> Iterator[dict[str, Any]]:
    hint_at: float | None = time.monotonic() + _PATIENCE_S
    for line in link.lines():
        if reading := serial_line.parse(line):
            hint_at = None
            yield reading
        elif line.startswith(serial_line.EVENT + " "):
            print(f"{datetime.now():%H:%M:%S}  {table.printable(line)}", file=sys.stderr)
        elif hint_at and time.monotonic() > hint_at:
            hint_at = None
            print("No reading yet. 'dewpilot doctor' checks the board.", file=sys.stderr)


def _describe(reading: dict[str, Any], unit: str) -> str:
    parts = [
        f"{side} {table.describe_air(reading[f't_{side}'], reading[f'rh_{side}'], unit)}"
        for side in ("in", "out")
    ]
    if reading["p_hpa"] is not None:
        parts.append(f"{reading['p_hpa']:.1f} hPa")
    if reading["t_wall"] is not None:
        parts.append(f"wall {temperature(reading['t_wall'], unit)}")
    parts.append(f"fan {'on' if reading['fan'] else 'off'}: {table.printable(reading['reason'])}")
    return " | ".join(parts)


def _positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text)):
        raise argparse.ArgumentTypeError(f"must be a whole number from 1, not {text!r}")
    return int(text)
