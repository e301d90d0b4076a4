"""The compiled firmware on real MicroPython, in a small heap: does it fit, and does it grow?"""

import argparse
from collections.abc import Sequence
from typing import Any

from tqdm import tqdm

from dewpilot import options
from dewpilot.errors import UserError
from dewpilot.simulator import micropython
from dewpilot.simulator.job import DEFAULT_START_HOUR, make_job

_SIMULATOR_KB = 600  # room for the simulator to start in; ballast takes up what it doesn't keep
_COUNTED_S = 600 + 2 * 3600
_WARM_UP_DAYS = 2  # until every page has been shown, and its names are in the heap
_MOST_GROWTH = 500  # bytes; a longer number on show weighs a few blocks


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--heap-kb", type=int, default=165, help="beyond what the simulator holds")
    options.add_settings_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.days < 2 * _WARM_UP_DAYS:
        raise UserError(f"--days must be {2 * _WARM_UP_DAYS} or more, not {args.days}")
    if not 64 <= args.heap_kb <= 4096:
        raise UserError(f"--heap-kb must be from 64 to 4096, not {args.heap_kb}")
    chosen = options.chosen_settings(args)
    try:
        *days, end = _weigh(chosen, args.days, args.heap_kb)
    except UserError as error:
        if "MemoryError" not in str(error):
            raise
        print(f"FAILED: the firmware does not fit in {args.heap_kb} kB; try a larger --heap-kb")
        return 1
    counts = _count_allocations(chosen)

    live = [day["live"] for day in days[_WARM_UP_DAYS:]]
    print(f"{args.days} simulated days in {args.heap_kb} kB, on real MicroPython")
    print(f"samples                  {end['samples']}")
    print(f"live heap                {min(live)} to {max(live)} bytes")
    print(f"growth                   {growth(live)} bytes")
    print(f"most, turning the pages  {end['most_live']} bytes")
    per_step = counts["bytes"] // counts["steps"]
    print(f"allocated per step       {per_step} bytes, at most {counts['most']}")
    print(f"allocated per sample     {counts['bytes'] // counts['samples']} bytes")
    print(f"longest step             {end['longest_step_us'] // 1000} ms of simulated time")
    for code, detail in end["troubles"]:
        print(f"event                    {code} {detail}")
    if growth(live) > _MOST_GROWTH:
        print("FAILED: the live heap grows")
        return 1
    return 0


def growth(live: Sequence[int]) -> int:
    """From the first half's floor to the second's: a leak lifts it, and a passing peak doesn't."""
    middle = len(live) // 2
    return min(live[middle:]) - min(live[:middle])


def _weigh(chosen: dict[str, Any], days: int, heap_kb: int) -> list[dict[str, Any]]:
    """A finding for each day, and one for the whole run. Raises UserError if the board resets."""
    findings: list[dict[str, Any]] = []
    job = make_job(chosen, seconds=86400 * days + 60, settle_days=30)
    job["heap_bytes"] = 1000 * heap_kb
    with tqdm(total=days + 1, unit="day", leave=False, disable=None) as progress:

        def report(finding: dict[str, Any]) -> None:
            findings.append(finding)
            progress.update()

        micropython.run(job, report, micropython.SCRIPTS / "heap.py", _SIMULATOR_KB + heap_kb)
    return findings


def _count_allocations(chosen: dict[str, Any]) -> dict[str, Any]:
    findings: list[dict[str, Any]] = []
    job = make_job(chosen, start_hour=DEFAULT_START_HOUR + 10, seconds=_COUNTED_S)
    micropython.run(job, findings.append, micropython.SCRIPTS / "allocation.py")
    return findings[-1]
