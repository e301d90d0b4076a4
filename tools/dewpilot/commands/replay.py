"""dewpilot replay: what the fan would have done during a log, or as a stream goes by."""

import argparse
import sys
from datetime import datetime
from io import BufferedIOBase
from pathlib import Path
from typing import cast

from dewpilot.errors import UserError
from dewpilot.logs.read.options import Options, chosen_options
from dewpilot.logs.read.period import chosen_period
from dewpilot.logs.write.writer import check_output, check_table_path, text_output
from dewpilot.options import add_settings_arguments, chosen_settings
from dewpilot.output import check_picture_path
from dewpilot.replay.choice import add_choice_arguments, check_outdoor_flags
from dewpilot.replay.engine import Replay
from dewpilot.replay.report import Report
from dewpilot.replay.stream import stream
from firmware.settings import schema


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="any log; - is a live stream with exactly the columns time,t_in,rh_in,t_out,rh_out",
    )
    parser.add_argument(
        "outdoor_file", nargs="?", metavar="OUTDOOR_FILE", help="if FILE has no outdoor sensor"
    )
    add_settings_arguments(parser)
    parser.add_argument("-o", "--output", metavar="FILE", help="write the rows to CSV or .xlsx")
    picture = parser.add_mutually_exclusive_group()
    picture.add_argument(
        "--plot",
        metavar="PICTURE",
        help="default: the log's name, here, with -replay.png; for a stream, none",
    )
    picture.add_argument("--no-plot", action="store_true", help="draw nothing")
    add_choice_arguments(parser)


def run(args: argparse.Namespace) -> int:
    chosen = chosen_settings(args)
    live = args.file == "-" and args.outdoor_file is None
    picture = args.plot
    if not (picture or live or args.no_plot):
        picture = f"{Path('log' if args.file == '-' else args.file).stem}-replay.png"
    _check_flags(args, live)
    check_table_path(args.output)
    check_output(args.output, args.file, args.outdoor_file, args.settings)
    if picture:
        check_picture_path(picture)
        check_output(picture, args.file, args.outdoor_file)

    # A recorded room does not answer the fan, so pauses teach nothing. A stream's room may.
    settings = schema.complete(chosen if live else {"learn_offset": False} | chosen)
    replay = Replay(settings)
    report = Report(replay, settings)
    if live:
        _replay_stream(args, replay, report, picture)
    else:
        from dewpilot.replay.recorded import replay_files, shows_rows

        replay_files(args, replay, report, picture)
        if not shows_rows(args):
            print("  the answer to each row: add -o FILE, or -o - to see it", file=sys.stderr)
    print("\n".join(report.lines()), file=sys.stderr)
    if picture:
        print(f"wrote {picture}", file=sys.stderr)
    return 0


def _check_flags(args: argparse.Namespace, live: bool) -> None:
    """Refuse those that would have no effect."""
    if live and (
        chosen_options(args) != Options(encoding=args.encoding)
        or args.indoor
        or args.outdoor
        or chosen_period(args)
    ):
        raise UserError(
            "a stream is in °C and %, with fixed columns and ISO times: "
            "to choose columns, units, a zone or a period, give the log as a file"
        )
    check_outdoor_flags(args)


def _replay_stream(
    args: argparse.Namespace, replay: Replay, report: Report, picture: str | None
) -> None:
    if args.output and args.output.lower().endswith(".xlsx"):
        raise UserError("a stream's answers are CSV: end -o in .csv, or give the log as a file")
    times: list[datetime] = []
    airs: list[tuple[float, ...]] = []

    def after_row(when: datetime) -> None:
        report.add(replay.indoor.air, replay.outdoor.air)
        if picture:
            times.append(when)
            airs.append(_drawn(replay))

    with text_output(args.output, live=True) as answers:
        stream(replay, cast(BufferedIOBase, sys.stdin.buffer), answers, after_row, args.encoding)
    if picture:
        from dewpilot.charts import plot_airs

        if not times:
            raise UserError("the stream had no rows, so there is nothing to draw")
        t_in, rh_in, g_in, t_out, rh_out, g_out, fan = zip(*airs, strict=True)
        lines = {"indoor": (t_in, rh_in, g_in), "outdoor": (t_out, rh_out, g_out)}
        plot_airs(picture, times, lines, fan, "What the fan did")


def _drawn(replay: Replay) -> tuple[float, ...]:
    values: list[float] = []
    for air in (replay.indoor.air, replay.outdoor.air):
        values += (air.temperature, air.humidity, air.absolute) if air else [float("nan")] * 3
    return (*values, replay.controller.fan)
