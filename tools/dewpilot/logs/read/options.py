"""What the user may settle when a log doesn't say, and the flags for it."""

import argparse
import re
from dataclasses import dataclass
from datetime import tzinfo
from zoneinfo import ZoneInfo

from dewpilot.errors import UserError

from .stamps import read_zone
from .units import UNITS

_KINDS = {"t": "temperature", "rh": "relative humidity", "p": "pressure"}


class AmbiguousError(UserError):
    """The file is a log, but has two readings. The message names the flags that choose."""


@dataclass(frozen=True)
class Options:
    t: tuple[str, ...] = ()
    rh: tuple[str, ...] = ()
    p: str | None = None
    time: tuple[str, ...] = ()
    sensor_column: str | None = None
    t_unit: str | None = None
    rh_unit: str | None = None
    p_unit: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    zone: tzinfo | None = None
    prefix: str = "--"  # how this file's flags begin, for messages

    def unit(self, kind: str) -> str | None:
        return {"t": self.t_unit, "rh": self.rh_unit, "p": self.p_unit}[kind]


def add_reader_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reading the log", "Needed only where the file is ambiguous. COLUMN is a name or a number."
    )
    # Otherwise argparse takes the -05:00 of --timezone for a flag.
    parser._negative_number_matcher = re.compile(r"-\d")
    add_file_arguments(group, "--")
    order = group.add_mutually_exclusive_group()
    for first, code, meant in (
        ("day", "dmy", "1 February 2003"),
        ("month", "mdy", "2 January 2003"),
        ("year", "ymd", "3 February 2001"),
    ):
        order.add_argument(
            f"--{first}-first",
            dest="date_order",
            action="store_const",
            const=code,
            help=f"01/02/03 is {meant}",
        )
    group.add_argument(
        "--timezone", metavar="ZONE", help="of times that have none: Europe/Berlin, UTC, +01:00"
    )


def add_file_arguments(group: argparse._ArgumentGroup, prefix: str) -> None:
    """The flags that belong to one file."""
    for kind, noun in _KINDS.items():
        again = "" if kind == "p" else "; repeat for more sensors"
        action = "store" if kind == "p" else "append"
        group.add_argument(f"{prefix}{kind}", action=action, metavar="COLUMN", help=noun + again)
    group.add_argument(
        f"{prefix}time", action="append", metavar="COLUMN", help="time; twice for date and time"
    )
    group.add_argument(
        f"{prefix}sensor-column", metavar="COLUMN", help="says whose each row is; or none"
    )
    for kind, noun in _KINDS.items():
        units = {name.lower(): name for name, unit in UNITS.items() if unit.kind == kind}
        group.add_argument(
            f"{prefix}{kind}-unit",
            type=lambda text, units=units: units.get(text.lower().lstrip("°"), text),  # type: ignore[misc]
            choices=list(units.values()),
            help=f"unit of {noun}",
        )
    group.add_argument(f"{prefix}sheet", metavar="NAME", help="sheet of a workbook")
    group.add_argument(f"{prefix}encoding", metavar="NAME", help="text encoding, such as cp1250")


def chosen_options(args: argparse.Namespace, prefix: str = "--") -> Options:
    start = prefix[2:].replace("-", "_")
    given = {
        name.removeprefix(start): v for name, v in vars(args).items() if name.startswith(start)
    }
    return Options(
        t=tuple(given["t"] or ()),
        rh=tuple(given["rh"] or ()),
        p=given["p"],
        time=tuple(given["time"] or ()),
        sensor_column=given["sensor_column"],
        t_unit=given["t_unit"],
        rh_unit=given["rh_unit"],
        p_unit=given["p_unit"],
        sheet=given["sheet"],
        encoding=given["encoding"],
        date_order=args.date_order,
        zone=_zone(args.timezone) if args.timezone else None,
        prefix=prefix,
    )


def _zone(name: str) -> tzinfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        zone = read_zone(name.lower())
    if zone is None:
        raise UserError(f"--timezone {name!r} is unknown: give Europe/Berlin, UTC or +01:00")
    return zone
