"""The `dewpilot` command. Only the module of the chosen command is imported."""

import argparse
import io
import os
import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import NoReturn

from dewpilot import device
from dewpilot.errors import UserError

# Each is a module of dewpilot.commands with add_arguments(parser) and run(args) -> exit status.
COMMANDS = {
    "simulate": "run the firmware on a simulated board, through real weather",
    "run": "run the firmware for real on this computer, with MQTT sensors and a plug",
    "calc": "work out dew point, g/m³ and every other quantity of a reading",
    "convert": "add dew point, g/m³ and g/kg to a humidity log",
    "plot": "draw a humidity log",
    "replay": "show what the fan would have done during a log",
    "advise": "tell from a few weeks of log whether a fan would help",
    "report": "tell from a log what the fan has achieved",
    "install": "take a new board to a running one, or update one",
    "setup": "choose sensors and pins, write the settings, print the wiring",
    "image": "join MicroPython and the firmware into one flashable file",
    "flash": "write that file to a board",
    "deploy": "install or update the firmware, over USB or Wi-Fi",
    "doctor": "check a connected board",
    "settings": "read or change a board's settings",
    "calibrate": "match the two sensors, side by side",
    "log": "listen to a board's live readings",
    "pull": "fetch a board's stored history",
}

# The same, in dewpilot.bench.
BENCHMARKS = {
    "humidity": "the formulas' error against their cost",
    "rule": "the fan rule beside other controllers' rules",
    "advice": "advise and report, on cellars whose truth is known",
    "faults": "a year of random faults at the chips' wires",
    "endurance": "ten quiet years in single precision",
    "heap": "the firmware's memory on real MicroPython",
    "display": "the bytes that the display takes on the bus",
    "forecast": "the forecast of rain and of tonight's low",
    "habitat": "a terrarium's starts and its time in the band",
    "convert": "the speed and memory of convert, plot and replay",
    "network": "the control loop under hostile network load",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UserError(f"{message} (see '{self.prog} --help')")


def _add_commands(
    parser: argparse.ArgumentParser, package: str, summaries: Mapping[str, str], chosen: str
) -> "argparse._SubParsersAction[argparse.ArgumentParser]":
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in summaries.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if name == chosen:
            module = import_module(f"{package}.{name}")
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)
    return subparsers


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    from firmware import __version__

    command, subcommand = [*argv, "", ""][:2]
    parser = _Parser(prog="dewpilot", description="Run a fan only when that dries the room.")
    parser.add_argument("--version", action="version", version=f"dewpilot {__version__}")
    commands = _add_commands(parser, "dewpilot.commands", COMMANDS, command)
    bench = commands.add_parser("bench", help="measure the figures in the docs")
    _add_commands(bench, "dewpilot.bench", BENCHMARKS, subcommand if command == "bench" else "")
    return parser.parse_args(argv or ["--help"])


def main(argv: Sequence[str] | None = None) -> int:
    device.make_importable()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # ° and ³ are not in every terminal's encoding
    try:
        args = _parse(sys.argv[1:] if argv is None else argv)
        status: int = args.run(args)
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except UserError as error:
        print(f"dewpilot: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        print(f"dewpilot: {where}{error.strerror or error}", file=sys.stderr)
        return 2
    except MemoryError:
        print("dewpilot: out of memory: close other programs, or give it less", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
