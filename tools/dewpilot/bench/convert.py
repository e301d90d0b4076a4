"""convert beside pandas with PsychroLib on the same files, and memory at ten times the size."""

import argparse
import csv
import importlib.util
import math
import os
import random
import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from dewpilot.errors import UserError
from dewpilot.tables import format_table

# What a practised user would write: one vapour pressure a row, and NumPy for what it can do.
_PEER = """
import sys
sys.modules["numba"] = None  # with it, PsychroLib is slower row by row
import pandas, psychrolib
psychrolib.SetUnitSystem(psychrolib.SI)
log = pandas.read_csv(sys.argv[1])
t, rh = log["temperature"].tolist(), (log["humidity"] / 100).tolist()
vapour = list(map(psychrolib.GetVapPresFromRelHum, t, rh))
log["dew_point_c"] = list(map(psychrolib.GetTDewPointFromVapPres, t, vapour))
log["absolute_g_m3"] = pandas.Series(vapour) / (0.46152 * (log["temperature"] + 273.15))
log["mixing_g_kg"] = [1000 * psychrolib.GetHumRatioFromVapPres(e, 101325) for e in vapour]
added = dict.fromkeys(["dew_point_c", "absolute_g_m3", "mixing_g_kg"], 2)
log.round(added).to_csv(sys.argv[2], index=False)
"""


class Cost(NamedTuple):
    cpu_s: float
    peak_mb: float


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rows", type=int, default=1_000_000, help="default: a million")


def run(args: argparse.Namespace) -> int:
    if args.rows < 100:
        raise UserError(f"--rows must be at least 100, got {args.rows}")
    if not hasattr(os, "wait4"):
        raise UserError("this benchmark measures processes as Linux and macOS do: run it there")
    if not all(map(importlib.util.find_spec, ("pandas", "psychrolib"))):
        raise UserError("this benchmark needs its peers: pip install '.[bench]'")
    print(f"{args.rows:,} made-up rows; CPU time and peak memory of each whole process\n")
    print("| Log | Distinct airs | pandas + PsychroLib | convert | Faster | convert --tidy |")
    print("| --- | --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        log, ours, theirs = (Path(folder, f"{name}.csv") for name in ("log", "ours", "theirs"))
        convert = ["-m", "dewpilot", "convert", str(log), "-o", str(ours)]
        difference = 0.0
        for label, digits in (("steps of 0.1", 1), ("steps of 0.01", 2), ("no repeats", 6)):
            _write_log(log, args.rows, digits)
            peer = _measure(["-c", _PEER, str(log), str(theirs)])
            tidy, own = _measure([*convert, "--tidy"]), _measure(convert)
            difference = max(difference, _largest_difference(ours, theirs))
            print(
                f"| {label} | {_distinct_share(log):.1%} | {_shown(peer)} | {_shown(own)} "
                f"| {peer.cpu_s / own.cpu_s:.1f} times | {_shown(tidy)} |",
                flush=True,
            )
        _write_log(log, 10 * args.rows, 2)
        print(f"\n{10 * args.rows:,} rows in steps of 0.01: {_shown(_measure(convert))}")
        _print_growth(log, ours, args.rows // 50)
    print(f"Dew points above 0 °C differ by at most {difference:.2f} K.")
    return 0


def _print_growth(log: Path, output: Path, rows: int) -> None:
    """plot and replay, at two sizes. A replay is slow, so they are small."""
    commands = [["plot", "-o", f"{output}.png"], ["replay", "--no-plot", "-o", str(output)]]
    table = [["Rows", "plot", "replay --no-plot"]]
    for count in (rows, 10 * rows):
        _write_log(log, count, 2)
        costs = (_measure(["-m", "dewpilot", *command, str(log)]) for command in commands)
        table.append([f"{count:,}", *map(_shown, costs)])
    print(f"\n{format_table(table)}\n")


def _write_log(path: Path, rows: int, digits: int) -> None:
    """A room's air each minute: the seasons, the days, and noise."""
    noise = random.Random(1)
    start = datetime(2005, 1, 1)
    with open(path, "w", encoding="utf-8") as file:
        file.write("time,temperature,humidity\n")
        for minute in range(rows):
            year, day = (math.sin(math.tau * minute / period) for period in (525_600, 1440))
            t = 15 + 7 * year + 2 * day + noise.gauss(0, 0.3)
            rh = 65 + 12 * year - 6 * day + 8 * math.sin(minute / 1700) + noise.gauss(0, 1)
            file.write(f"{start + timedelta(minutes=minute)},{t:.{digits}f},{rh:.{digits}f}\n")


def _measure(arguments: list[str]) -> Cost:
    # Else NumPy's idle threads add CPU time to both sides.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    process = subprocess.Popen(
        [sys.executable, *arguments], stderr=subprocess.DEVNULL, env=environment
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise UserError(f"a measured process ended with status {process.returncode}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(usage.ru_utime + usage.ru_stime, peak_bytes / 1e6)


def _shown(cost: Cost) -> str:
    return f"{cost.cpu_s:.1f} s, {cost.peak_mb:.0f} MB"


def _distinct_share(path: Path) -> float:
    """In a process of its own: a child's peak memory is never less than its parent's."""
    count = "import sys; a = [l[20:] for l in open(sys.argv[1])][1:]; print(len(set(a)) / len(a))"
    return float(subprocess.check_output([sys.executable, "-c", count, path]))


def _largest_difference(ours: Path, theirs: Path) -> float:
    with open(ours, encoding="utf-8") as one, open(theirs, encoding="utf-8") as other:
        rows = zip(csv.DictReader(one), csv.DictReader(other), strict=True)
        dews = ((float(a["dew_point_c"]), float(b["dew_point_c"])) for a, b in rows)
        return max((abs(own - peer) for own, peer in dews if peer > 0), default=0)
