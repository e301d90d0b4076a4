"""`dewpilot bench humidity`: each formula's error against its cost, beside the peers'."""

import argparse
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from dewpilot import programs
from dewpilot.errors import UserError
from dewpilot.output import check_picture_path
from dewpilot.tables import format_table

from .accuracy import TARGETS, worst_error
from .row import Row

if TYPE_CHECKING:
    from .cost import Cost

    Costs = dict[tuple[str, str], Cost]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--picture",
        type=Path,
        default=Path("humidity.png"),
        metavar="FILE",
        help="where to draw it: .png, .svg or .pdf (default: %(default)s)",
    )
    parser.add_argument("--quick", action="store_true", help="a coarse grid and rough times")
    parser.add_argument("--arrays", action="store_true", help="only the formulas for arrays")


def run(args: argparse.Namespace) -> int:
    has_peers = all(map(find_spec, ("metpy", "numba", "psychrolib")))
    lacking = 'the arrays need MetPy, Numba and PsychroLib as peers; run: pip install ".[bench]"'
    if args.arrays and not has_peers:
        raise UserError(lacking)
    status = 0 if args.arrays else _run_scalars(args)
    if not has_peers:
        print(f"Left out: {lacking}")
        return status
    sys.stdout.flush()
    count = 200_000 if args.quick else 1_000_000
    return subprocess.call([sys.executable, "-m", f"{__name__}.columns", str(count)]) or status


def _run_scalars(args: argparse.Namespace) -> int:
    check_picture_path(args.picture)
    if not (find_spec("CoolProp") and find_spec("psychrolib")):
        raise UserError('CoolProp or PsychroLib is missing; run: pip install ".[bench]"')
    sys.modules["numba"] = None  # type: ignore[assignment]  # else PsychroLib compiles itself
    from . import cost, picture, reference
    from .upy.contenders import contenders

    costs = cost.measure(programs.micropython(), rounds=2 if args.quick else 100)
    steps = (6, 4, 2) if args.quick else (126, 16, 3)
    everyday = reference.grid("everyday", *steps)
    sensor = everyday + reference.grid("sensor", *steps)
    rows = [
        Row(
            each.quantity,
            each.source,
            each.source + "*" * each.frost_free,
            (worst_error(each, everyday), worst_error(each, sensor)),
            costs[each.source, each.quantity],
        )
        for each in contenders()
    ]
    print(f"Worst error against CoolProp at {len(sensor)} points, in single precision.")
    print("Cost per call on MicroPython. *: judged at dew points above 0 °C only.\n")
    _print_errors(rows)
    print()
    costs_met = _print_cost_targets(costs, cost.TARGETS)
    picture.draw(rows, args.picture)
    print(f"\nDrew {args.picture}\n")
    return 0 if costs_met and not any(row.missed for row in rows) else 1


def _print_errors(rows: list[Row]) -> None:
    table = [["Function", "Source", "Everyday", "Sensor", "Bytes", "µs", "Target"]]
    for row in rows:
        target = (
            "{:g} / {:g}: ".format(*row.limits) + _verdict(not row.missed) if row.limits else ""
        )
        table.append(
            [
                f"`{row.quantity}`, {TARGETS[row.quantity].unit}" if row.source == "lean" else "",
                row.label,
                *(f"{error:.2g}" for error in row.errors),
                f"{row.cost.heap:.0f}",
                f"{row.cost.microseconds:.1f}",
                target,
            ]
        )
    print(format_table(table))


def _print_cost_targets(costs: "Costs", targets: tuple[tuple[str, str, float], ...]) -> bool:
    table = [["Function", "Peer", "Bytes", "Share", "µs", "Target: share, and faster"]]
    all_met = True
    for name, source, most in targets:
        lean, peer = costs["lean", name], costs[source, name]
        met = lean.heap <= most * peer.heap and lean.microseconds < peer.microseconds
        all_met &= met
        table.append(
            [
                f"`{name}`",
                source,
                f"{lean.heap:.0f} / {peer.heap:.0f}",
                f"{lean.heap / peer.heap:.3f}",
                f"{lean.microseconds:.2f} / {peer.microseconds:.2f}",
                f"{most:.3f}: {_verdict(met)}",
            ]
        )
    print(format_table(table))
    return all_met


def _verdict(met: bool) -> str:
    return "met" if met else "MISSED"
