"""dewpilot convert: a log with its dew point, g/m³ and g/kg."""

import argparse
import sys

from dewpilot import quantities, units
from dewpilot.errors import UserError
from dewpilot.logs.read.options import add_reader_arguments, chosen_options
from dewpilot.logs.read.reader import open_log
from dewpilot.logs.read.units import RANGES
from dewpilot.logs.write.extend import write_extended
from dewpilot.logs.write.tidy import write_tidy
from dewpilot.logs.write.writer import check_output, check_table_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="CSV, text, .xlsx or EPW; - is standard input")
    parser.add_argument("-o", "--output", metavar="FILE", help="write to this CSV or .xlsx file")
    parser.add_argument(
        "--add",
        action="append",
        default=[],
        metavar="NAMES",
        help=f"more quantities, with commas between: {', '.join(quantities.QUANTITIES)}, or all",
    )
    parser.add_argument(
        "--tidy", action="store_true", help="one fixed layout: a row for each time and sensor"
    )
    parser.add_argument(
        "--pressure",
        type=lambda text: units.read("--pressure", text, units.PRESSURE)[0],
        metavar="P",
        help="for rows that have none, in hPa or as 29.92inHg (default 1013.25)",
    )
    add_reader_arguments(parser)


def run(args: argparse.Namespace) -> int:
    extras = quantities.named(",".join(args.add))
    low, high = RANGES["p"]
    if args.pressure is not None and not low <= args.pressure <= high:
        raise UserError(f"--pressure must be {low:g} to {high:g} hPa, got {args.pressure:g}")
    output = None if args.output == "-" else args.output
    check_table_path(output)
    check_output(output, args.file)
    with open_log(args.file, chosen_options(args)) as log:
        (write_tidy if args.tidy else write_extended)(log, output, extras, args.pressure)
    log.report()
    if output:
        print(f"wrote {output}", file=sys.stderr)
    return 0
