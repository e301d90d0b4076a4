"""dewpilot plot: a log's temperature, humidity and water over time."""

import argparse
import sys
from pathlib import Path

import numpy as np

from dewpilot.logs.read.options import add_reader_arguments, chosen_options
from dewpilot.logs.read.reader import open_log
from dewpilot.logs.read.series import Series, listed, load, named, placed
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
    add_reader_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from dewpilot.logs.write.picture import draw

    name = Path("log" if args.file == "-" else args.file)
    output = args.output or f"{name.stem}.png"
    check_picture_path(output)
    check_output(output, args.file)
    with open_log(args.file, chosen_options(args)) as log:
        series = load(log)
    if args.sensor:
        chosen = [named(series, wanted, "--sensor") for wanted in args.sensor]
    else:
        chosen = _first_few(series)
        if len(chosen) < len(series):
            log.notes.append(f"drawn: {listed(chosen)} (--sensor picks others)")
    log.report()
    outdoors = placed(chosen, "outdoor")
    labels = {_label(one, any(one is other for other in outdoors)): one for one in chosen}
    fan = chosen[0].fan
    draw(output, labels, fan if np.isfinite(fan).any() else None, args.title or name.name)
    print(f"wrote {output}", file=sys.stderr)
    return 0


def _first_few(series: list[Series]) -> list[Series]:
    outdoor = placed(series, "outdoor")[:1]
    others = [one for one in series if not outdoor or one is not outdoor[0]]
    return others[: _MOST_LINES - len(outdoor)] + outdoor


def _label(series: Series, outdoors: bool) -> str:
    name = series.name.lstrip("_")[:40]  # matplotlib hides a label that starts with _
    return f"outdoor ({name})" if outdoors and not name.lower().startswith("out") else name
