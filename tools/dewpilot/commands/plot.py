"""dewpilot plot: a log's temperature, humidity and water over time."""

import argparse
import sys
from pathlib import Path

from dewpilot.logs.read.options import add_reader_arguments, chosen_options
from dewpilot.logs.read.period import add_period_arguments, chosen_period
from dewpilot.logs.read.reader import open_log
from dewpilot.logs.read.series import listed, named, placed
from dewpilot.logs.read.stored import Stored, in_period, stored
from dewpilot.logs.write.writer import check_output
from dewpilot.output import check_picture_path

_MOST_LINES = 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="CSV, text, .xlsx or EPW; - is standard input")
    parser.add_argument(
        "-o",
        "--output",
        metavar="PICTURE",
        help=".png, .svg or .pdf (default: the log's name, here, as .png)",
    )
    parser.add_argument(
        "--sensor", action="append", metavar="NAME", help="draw only this one; may be repeated"
    )
    parser.add_argument("--title", help="instead of the file's name")
    parser.add_argument(
        "--units", type=str.upper, choices=("C", "F"), help="draw in these (default: the log's)"
    )
    add_period_arguments(parser)
    add_reader_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from dewpilot.logs.write.picture import draw, label

    name = Path("log" if args.file == "-" else args.file)
    output = args.output or f"{name.stem}.png"
    check_picture_path(output)
    check_output(output, args.file)
    period = chosen_period(args)
    with open_log(args.file, chosen_options(args)) as log, stored(log) as series:
        wanted = [named(series, one, "--sensor") for one in args.sensor or ()]
        chosen = in_period(log, wanted or series, period)
        if not wanted:
            chosen = _first_few(chosen)
        if len(chosen) < len(wanted or series):
            log.notes.append(f"drawn: {listed(chosen)} (--sensor picks others)")
        log.report()
        outdoors = placed(chosen, "outdoor")
        airs = {label(one, one in outdoors): one for one in chosen}
        fahrenheit = args.units == "F" if args.units else log.in_fahrenheit
        draw(output, airs, args.title or name.name, fahrenheit=fahrenheit)
    print(f"wrote {output}", file=sys.stderr)
    return 0


def _first_few(series: list[Stored]) -> list[Stored]:
    outdoor = placed(series, "outdoor")[:1]
    others = [one for one in series if not outdoor or one is not outdoor[0]]
    return others[: _MOST_LINES - len(outdoor)] + outdoor
