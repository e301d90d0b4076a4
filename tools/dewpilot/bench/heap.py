"""The compiled firmware on real MicroPython, in a small heap: does it fit, and does it grow?"""

import argparse
from typing import Any

from tqdm import tqdm

from dewpilot import options
from dewpilot.errors import UserError
from dewpilot.simulator import micropython
from dewpilot.simulator.job import DEFAULT_START_HOUR, make_job

_SIMULATOR_KB = 600  # room for the simulator to start in; ballast takes up what it doesn't keep
_COUNTED_S = 600 + 2 * 3600


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--heap-kb", type=int, default=128, help="beyond what the simulator holds")
    options.add_settings_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.days < 4:
        raise UserError("--days must be 4 or more: the first two warm the caches up")
    chosen = options.chosen_settings(args)
    findings: list[dict[str, Any]] = []
    job = make_job(chosen, seconds=86400 * args.days + 60, settle_days=30)
    with tqdm(total=args.days + 1, unit="day", leave=False) as progress:

        def report(finding: dict[str, Any]) -> None:
            findings.append(finding)
            progress.update()

        job["heap_bytes"] = 1024 * args.heap_kb
        micropython.run(job, report, micropython.SCRIPTS / "heap.py", _SIMULATOR_KB + args.heap_kb)
    *days, end = findings
    job = make_job(chosen, start_hour=DEFAULT_START_HOUR + 10, seconds=_COUNTED_S)
    micropython.run(job, findings.append, micropython.SCRIPTS / "allocation.py")
    counts = findings[-1]

    live = [day["live"] for day in days[2:]]
    early, late = live[: len(live) // 2], live[len(live) // 2 :]
    print(f"{args.days} simulated days in {args.heap_kb} kB, on real MicroPython")
    print(f"samples                  {end['samples']}, with {end['resets']} resets")
    print(f"live heap, first half    {min(early)} to {max(early)} bytes")
    print(f"live heap, second half   {min(late)} to {max(late)} bytes")
    print(f"most, turning the pages  {end['most_live']} bytes")
    per_step = counts["bytes"] // counts["steps"]
    print(f"allocated per step       {per_step} bytes, at most {counts['most']}")
    print(f"allocated per sample     {counts['bytes'] // counts['samples']} bytes")
    print(f"longest step             {end['longest_step_us'] // 1000} ms of simulated time")
    for code, detail in end["troubles"]:
        print(f"event                    {code} {detail}")
    return 1 if end["resets"] else 0
