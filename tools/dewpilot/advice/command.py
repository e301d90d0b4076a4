"""What advise and report share: their flags, the log that those name, and where the answer goes."""

import argparse
import json
import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import Any

from dewpilot import units
from dewpilot.errors import UserError
from dewpilot.logs.read.period import chosen_period
from dewpilot.logs.read.series import Series
from dewpilot.logs.write.writer import check_output
from dewpilot.options import add_settings_arguments, chosen_settings
from dewpilot.output import check_place, replacing
from dewpilot.replay.choice import add_choice_arguments, check_outdoor_flags, choose
from dewpilot.replay.recorded import open_logs, paired

from .board import Board
from .estimate import Tariff
from .forecast import USUAL_CHANGES_PER_H
from .intake import recorded, wall_colder_k
from .page.layout import Page
from .page.words import LANGUAGES
from .question import Question

SAMPLES = Path(__file__).with_name("samples")
SAMPLE_WITHOUT_FAN, SAMPLE_WITH_FAN = "simulated-no-fan.csv", "simulated-with-fan.csv"
USUAL_VOLUME_M3 = 80


def add_arguments(parser: argparse.ArgumentParser, log_help: str) -> None:
    add = parser.add_argument
    add("file", nargs="?", metavar="LOG", help=log_help)
    add("outdoor_file", nargs="?", metavar="OUTDOOR_FILE", help="if LOG has no outdoor sensor")
    add("--sample", action="store_true", help="try it on a simulated cellar's log")
    for flag, unit, low, high, meaning in (
        ("--volume-m3", "m³", 5, 2000, f"the room's size, or 2400ft3 (default: {USUAL_VOLUME_M3})"),
        (
            "--fan-m3-h",
            "m³/h",
            10,
            5000,
            f"the fan's real flow, or 110cfm (default: {USUAL_CHANGES_PER_H} × volume)",
        ),
        ("--fan-watts", "", 1.5, 1000, "its power (default: a guess from the flow)"),
        ("--price", "", 0, 1000, f"of a kWh (default: {Tariff.price:.2f})"),
    ):
        add(flag, type=_number(flag, unit, low, high), metavar="N", help=meaning)
    add("--currency", default="€", metavar="SIGN", help="of the price (default: €)")
    add("--language", type=str.lower, choices=LANGUAGES, help="of the answer (default: en)")
    add(
        "--units",
        "--unit",
        dest="unit",
        type=lambda text: text.upper().lstrip("°"),
        choices=("C", "F"),
        help="°C or °F",
    )
    add("-o", "--output", metavar="PAGE", help="default: the log's name, here, ending in .html")
    add("--json", action="store_true", help="print the figures, instead of the words")
    add_settings_arguments(parser)
    add_choice_arguments(parser)


def _number(flag: str, unit: str, low: float, high: float) -> Callable[[str], float]:
    """Return a reader for the flag. Only a size has a unit.

    The limits also refuse 1,200 and 1.200, which may or may not be thousands.
    """

    def number(text: str) -> float:
        value = units.size(flag, text, unit)[0] if unit else float(text.replace(",", "."))
        if not low <= value <= high:
            span = f"{low:g} to {high:g}"
            if unit:
                span += (
                    f" {unit} ({units.in_us_units(low, unit)} to {units.in_us_units(high, unit)})"
                )
            raise argparse.ArgumentTypeError(f"must be {span}, not {text}")
        return value

    return number


def read_question(args: argparse.Namespace, sample: str, ending: str) -> Question:
    """Also settles `args.output`."""
    if args.sample == bool(args.file):
        raise UserError("name a log, or give --sample to try a simulated one, but not both")
    args.file = args.file or str(SAMPLES / sample)
    chosen = chosen_settings(args)
    output = Path(args.output or f"{Path(args.file).stem.strip('-') or 'log'}-{ending}.html")
    args.output = str(output)
    check_place(output)
    check_output(args.output, args.file, args.outdoor_file, args.settings)
    if output.suffix.lower() not in (".html", ".htm"):
        raise UserError(f"the page is HTML: end {output} in .html, and print it from a browser")
    names, indoor, outside, wall_k = read_airs(args)
    board = Board(chosen if wall_k is None else chosen | {"cold_wall_k": wall_k})
    volume_m3 = args.volume_m3 or USUAL_VOLUME_M3
    return Question(
        names,
        args.sample,
        recorded(indoor, outside, board),
        bool((indoor.fan >= 0).any()),
        wall_k is not None,
        board,
        volume_m3,
        not (args.volume_m3 or args.sample),
        args.fan_m3_h or board.fan_m3_h or USUAL_CHANGES_PER_H * volume_m3,
        Tariff(args.fan_watts, Tariff.price if args.price is None else args.price),
        args.language or board.language,
        args.unit or board.unit,
        args.currency,
    )


def read_airs(args: argparse.Namespace) -> tuple[list[str], Series, Series, float | None]:
    """The names for the page, the room's air, the outdoor air, and how much colder a wall is."""
    check_outdoor_flags(args)
    period = chosen_period(args)
    with ExitStack() as files:
        logs, series, others = open_logs(args, files)
        if logs[0].time and logs[0].time.uptime:
            raise UserError(
                f"{logs[0].name} has no dates, and a cellar depends on the season: "
                "record it with a clock that is set"
            )
        room, outdoor = choose(args, logs[0], series, others, needs_outdoor=True)
        for log in logs:  # The answer has gaps of its own, which are hours.
            log.gaps_word = "empty or impossible cells"
        indoor, outside = (one.whole() for one in paired(logs, room, outdoor, period))
        wall_k = wall_colder_k(logs[0], indoor)
    several_rooms = len(series) > (1 if others else 2)
    names = [Path(log.name).name for log in logs] + [room.name] * several_rooms
    return names, indoor, outside, wall_k


def answer(
    args: argparse.Namespace, question: Question, page: Page, figures: dict[str, Any]
) -> None:
    with replacing(Path(args.output)) as file:
        file.write(page.html().encode(errors="replace"))
    record = question.record
    log = {
        "start": record.start,
        "end": record.end,
        "whole_hours": int(record.known.sum()),
        "gaps": [asdict(gap) for gap in record.gaps],
    }
    figures = figures | {"volume_m3": question.volume_m3, "log": log, "warnings": page.warnings}
    figures["page"] = args.output
    as_json = json.dumps(figures, indent=2, default=lambda time: time.isoformat(timespec="minutes"))
    print(as_json if args.json else page.text(), flush=True)
    print(f"wrote {args.output}", file=sys.stderr)
