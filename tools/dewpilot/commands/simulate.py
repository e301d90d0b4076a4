"""dewpilot simulate: the real firmware on a simulated board, through real weather."""

import argparse
import json
import re
import sys
import time
from datetime import date
from pathlib import Path
from typing import Any

from dewpilot import options
from dewpilot.errors import UserError
from dewpilot.logs.read.weather import Weather, read_weather
from dewpilot.logs.write.writer import check_output
from dewpilot.simulator import live, summary
from dewpilot.simulator.job import DEFAULT_START_HOUR, Job, greensboro, make_job
from dewpilot.simulator.live.folder import BoardFolder
from dewpilot.simulator.outcome import Outcome
from dewpilot.simulator.world.designs import CELLARS
from dewpilot.simulator.world.esp32.memory import BOARDS
from dewpilot.simulator.world.faults import KINDS, obstacle
from firmware.settings import schema

_YEAR_H = 8760
_DEFAULT_DAYS = 14
_MOST_DAYS = 3660
_GREENSBORO_M = 273
_SETTLE_DAYS = 180
_FAULT_LASTS_S = 3600
_OWN_LOG_START = b"time,t_in,rh_in,t_out,rh_out,p_hpa,t_wall,fan,reason,"
_SPAN = r"(\d+(?:\.\d+)?)(s|min|m|h|d)"
_SECONDS = {"s": 1, "min": 60, "m": 60, "h": 3600, "d": 86400}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--weather",
        metavar="FILE",
        help="hour,t_c,rh,p_hpa, an EPW file or an outdoor log (default: Greensboro, NC)",
    )
    parser.add_argument("--start", metavar="MM-DD", help="the first day")
    parser.add_argument("--days", type=float, metavar="N", help=f"default: {_DEFAULT_DAYS}")
    parser.add_argument("--cellar", choices=sorted(CELLARS), default="masonry")
    options.add_settings_arguments(parser)
    parser.add_argument(
        "--fault",
        action="append",
        default=[],
        metavar="KIND@WHEN",
        help="KIND@2d lasts an hour, KIND@36h+20min as given; '--fault list' names the kinds",
    )
    parser.add_argument("--runtime", choices=("cpython", "micropython"), default="cpython")
    parser.add_argument(
        "--board", choices=list(BOARDS), help="give the firmware this board's memory and speed"
    )
    parser.add_argument(
        "--out", default="simulation", metavar="DIR", help="for the log and the pictures"
    )
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")
    parser.add_argument("--live", action="store_true", help="serve the board's web page")
    parser.add_argument("--blank", action="store_true", help="for --live: start in set-up mode")
    parser.add_argument("--port", type=int, metavar="N", help="for --live (default: 8080)")
    parser.add_argument(
        "--files", metavar="DIR", help="for --live: keep the board's settings and history there"
    )


def run(args: argparse.Namespace) -> int:
    if "list" in args.fault:
        width = max(map(len, KINDS))
        print("\n".join(f"{kind:{width}}  {text}" for kind, text in KINDS.items()))
        return 0
    if args.port is not None and not args.live:
        raise UserError("--port goes with --live")
    if args.files is not None and not args.live:
        raise UserError("--files goes with --live")
    if args.blank and not args.live:
        raise UserError("--blank goes with --live")
    if args.files == "":
        raise UserError("--files needs the name of a folder")
    if args.board and args.runtime != "micropython":
        raise UserError("only MicroPython has a heap like a board's: add --runtime micropython")
    kept = None if args.files is None else BoardFolder(Path(args.files).expanduser())
    job = _job(args, kept)
    for note in kept.notes() if kept else ():
        print(note, file=sys.stderr)
    if args.board:
        from dewpilot.simulator.micropython import scale_note

        print(f"The memory is that of --board {args.board}, {scale_note()}.", file=sys.stderr)
    if args.blank and job["settings"]["button_pin"] is None:
        raise UserError("--blank presses the button, and these settings have none")
    if args.live:
        return live.run(
            job, args.runtime, 8080 if args.port is None else args.port, kept, args.blank
        )
    folder = Path(args.out)
    check_output(str(folder / "log.csv"), args.weather)
    _check_own_log(folder / "log.csv")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UserError(
            f"can't make the folder {folder} ({error.strerror}): change --out"
        ) from error
    outcome = _simulate(job, args.runtime)
    figures = outcome.figures() | {"runtime": args.runtime}
    source = Path(args.weather).name if args.weather else "Greensboro, NC (NREL typical year)"
    days = f"{figures['days']:g} day" + "s" * (figures["days"] != 1)
    start = date.fromisoformat("0001-" + figures["start"])
    note = f"{days} from {start.day} {start:%B}, in the weather of {source}"
    paths = [str(path) for path in outcome.write(folder, note)]
    if args.json:
        print(json.dumps(figures | {"files": paths}, indent=2))
    else:
        heading = "Simulated on MicroPython" if args.runtime == "micropython" else "Simulated"
        print(f"{heading}: {note}.\n")
        print(
            "\n".join(summary.lines(figures, outcome.device, job["settings"]["temperature_unit"]))
        )
        print("\nWrote " + ", ".join(paths))
    return 0


def _check_own_log(path: Path) -> None:
    """An earlier run's log may be replaced, but not a logger's export of the same name."""
    if path.is_file():
        with open(path, "rb") as file:
            start = file.read(len(_OWN_LOG_START))
        if not _OWN_LOG_START.startswith(start):
            raise UserError(f"{path} is not a simulation's log, and would be lost: change --out")


def _simulate(job: Job, runtime: str) -> Outcome:
    from tqdm import tqdm

    from dewpilot import programs
    from dewpilot.simulator import cpython, micropython

    if runtime == "micropython":
        programs.micropython()  # before the progress bar, as it may have to say something
    outcome = Outcome(job)
    bar = "Simulating {percentage:3.0f}% {bar:30} {remaining} to go"
    with tqdm(total=job["seconds"], bar_format=bar, mininterval=1, leave=False) as progress:

        def report(finding: dict[str, Any]) -> None:
            outcome.add(finding)
            progress.update(finding["second"] - progress.n)

        (micropython.run if runtime == "micropython" else cpython.run)(job, report)
    return outcome


def _job(args: argparse.Namespace, kept: BoardFolder | None) -> Job:
    chosen = options.chosen_settings(args, kept.settings() if kept else {})
    if args.weather is None and chosen.get("role") == "display":
        chosen = {"altitude_m": _GREENSBORO_M} | chosen  # for the pressure at sea level
    weather = greensboro() if args.weather is None else read_weather(args.weather)
    start_hour, seconds = _span(weather, args.start, args.days)
    last_time = kept.last_time() if kept else None
    if last_time and args.start is None and len(weather.hours) >= _YEAR_H:
        local = time.gmtime(last_time + 60 * schema.complete(chosen).utc_offset_min)
        start_hour = (24 * (local.tm_yday - 1) + local.tm_hour) % _YEAR_H
    faults = [_fault(text, seconds, vars(schema.complete(chosen))) for text in args.fault]
    if args.weather is not None:
        print(*weather.summary, sep="\n", file=sys.stderr)
    return make_job(
        chosen,
        weather=weather,
        start_hour=start_hour,
        seconds=seconds,
        cellar=args.cellar,
        settle_days=_SETTLE_DAYS,
        faults=faults,
        board=args.board,
        start_unix=last_time,
        pictures=[
            (f"-{kind}", at_s + _shown_after(kind, lasts_s)) for kind, at_s, lasts_s in faults
        ],
    )


def _shown_after(kind: str, lasts_s: float) -> float:
    """By ten minutes in, the firmware has had its say on a fault; damp soil hides an empty tank."""
    return lasts_s - 1 if kind == "tank-empty" else min(lasts_s - 1, 600)


def _span(weather: Weather, start: str | None, days: float | None) -> tuple[int, int]:
    """The hour of the year at which to begin, and the seconds to run."""
    if days is not None and not 0.01 <= days <= _MOST_DAYS:
        raise UserError(f"--days must be from 0.01 to {_MOST_DAYS}, not {days:g}")
    whole_year = len(weather.hours) >= _YEAR_H
    if start is not None:
        start_hour = _hour_of_year(start)
    else:
        start_hour = DEFAULT_START_HOUR if whole_year else weather.first_hour
    if whole_year:  # it repeats
        return start_hour, round(86400 * (days or _DEFAULT_DAYS))
    if 0 < weather.first_hour - start_hour < 24:  # the file begins later on that day
        start_hour = weather.first_hour
    left = (len(weather.hours) - (start_hour - weather.first_hour) % _YEAR_H) / 24
    if left <= 0 or (days or 0) > left:
        first = date.fromordinal(1 + weather.first_hour // 24).strftime("%m-%d")
        raise UserError(
            f"the weather file holds {len(weather.hours) / 24:.3g} days from {first}: "
            "keep --start and --days within them"
        )
    return start_hour, round(86400 * (days or min(left, _DEFAULT_DAYS)))


def _hour_of_year(text: str) -> int:
    try:
        month, day = map(int, text.split("-"))
        return 24 * (date(1, month, day).toordinal() - 1)
    except (ValueError, OverflowError) as error:
        raise UserError(
            f"--start must be a month and a day such as 05-01 (there is no 02-29), not {text!r}"
        ) from error


def _fault(text: str, run_s: int, settings: options.Settings) -> tuple[str, float, float]:
    kind, _, when = text.partition("@")
    if kind not in KINDS:
        raise UserError(f"there is no fault called {kind!r}: '--fault list' names the kinds")
    if why := obstacle(kind, settings):
        raise UserError(f"--fault {kind} can't happen here: {why}")
    match = re.fullmatch(rf"{_SPAN}(?:\+{_SPAN})?", when)
    if not match:
        raise UserError(f"say when the fault comes, as in {kind}@2d or {kind}@36h+20min")
    at_s = float(match[1]) * _SECONDS[match[2]]
    if at_s >= run_s:
        raise UserError(f"--fault {text} comes after the run's end: raise --days")
    return kind, at_s, float(match[3]) * _SECONDS[match[4]] if match[3] else _FAULT_LASTS_S
