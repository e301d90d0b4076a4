"""dewpilot bench advice: advise and report, on simulated cellars whose truth is known."""

import argparse
import io
import json
from contextlib import redirect_stderr
from dataclasses import asdict, astuple
from pathlib import Path

import numpy as np

from dewpilot.advice.climate import Climate
from dewpilot.bench.rule import read_climates
from dewpilot.bench.workers import each_cellar
from dewpilot.errors import UserError
from dewpilot.replay.choice import add_choice_arguments
from dewpilot.tables import format_table

from .cellars import Case, draw_cases
from .real import predict_the_rest
from .samples import write_samples
from .trial import Result, run_case

_FIGURES = {
    "year_rh": "The year's mean %RH with no fan",
    "year_drop": "What a fan takes off it",
    "past_drop": "What the fan did take off",
    "year_mould": "The year's mould index with no fan",
    "year_hours": "The year's fan hours",
    "past_litres": "The litres that the fan did carry out",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("weather", nargs="*", metavar="FILE", help="weather years (default: Greensboro)")
    add("--cellars", type=int, default=14, metavar="N", help="default: %(default)s")
    add("--seed", type=int, default=2, metavar="N", help="another draws other cellars")
    add("--jobs", type=int, metavar="N", help="processes (default: one a core)")
    add("--json", metavar="FILE", type=Path, help="also write every cellar's figures")
    add("--samples", metavar="FOLDER", type=Path, help="instead, write the logs of --sample")
    add("--log", dest="file", metavar="FILE", help="instead, predict the end of this real log")
    add("--outdoor-log", dest="outdoor_file", metavar="FILE", help="if that has no outdoor sensor")
    add_choice_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.samples:
        write_samples(args.samples)
    elif args.file:
        print(predict_the_rest(args))
    else:
        results = _run_cellars(args)
        print(summary(results))
        if args.json:
            args.json.write_text(json.dumps([asdict(result) for result in results]))
    return 0


def _run_cellars(args: argparse.Namespace) -> list[Result]:
    if args.cellars < 1 or args.seed < 0 or (args.jobs is not None and args.jobs < 1):
        raise UserError("--cellars and --jobs must be 1 or more, and --seed 0 or more")
    climates = read_climates(args.weather)
    for weather in climates.values():
        Climate.of(weather)  # refuses less than a year
    cases = draw_cases(climates, args.cellars, args.seed)
    return each_cellar(_run_quietly, cases, args.jobs)


def _run_quietly(case: Case) -> Result:
    with redirect_stderr(io.StringIO()):  # each fit has a progress bar of its own
        return run_case(case)


def summary(results: list[Result]) -> str:
    rows = [
        ["Estimate", "Truths", "Mean error", "Best constant", "Mean width", "Truth in the range"]
    ]
    for key, name in _FIGURES.items():
        pairs = [result.figures[key] for result in results if key in result.figures]
        if not pairs:
            continue
        truth, low, best, high = np.array([(true, *astuple(found)) for true, found in pairs]).T
        means = abs(best - truth), abs(np.median(truth) - truth), high - low
        held = np.sum((low <= truth) & (truth <= high))
        digits = 0 if truth.max() > 100 else 1
        rows.append(
            [
                name,
                f"{truth.min():.{digits}f} to {truth.max():.{digits}f}",
                *(f"{values.mean():.{digits}f}" for values in means),
                f"{held} of {len(truth)}",
            ]
        )
    lines = [f"Simulated, {len(results)} cellars.\n", format_table(rows), ""]
    if misses := [r.logged_rh - r.figures["year_rh"][0] for r in results if "year_rh" in r.figures]:
        lines.append(f"The log's own mean misses the year's by {np.abs(misses).mean():.1f} points.")
    lines += [f"Refused ({r.climate}): {refusal}" for r in results for refusal in r.refusals]
    return "\n".join(lines)
