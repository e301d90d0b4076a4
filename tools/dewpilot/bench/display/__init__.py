"""The bytes that the display takes on the bus over a simulated day, and the heap that it holds."""

import argparse
import statistics
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dewpilot.simulator import micropython
from dewpilot.simulator.cpython import Simulation
from dewpilot.simulator.job import make_job

# micropython-lib's ssd1306: six commands of 3 bytes, then address, control byte and the frame.
STOCK_BYTES = 6 * 3 + 2 + 1024
TOUR = Path(__file__).with_name("upy") / "tour.py"

_DAY_S = 86400
_AWAKE = {"display_sleep": "00:00", "display_wake": "00:00"}
_CASES: dict[str, dict[str, Any]] = {
    "SSD1306 128×64": {},
    "SH1106": {"display": "sh1106"},
    "SSD1306 128×32": {"display": "ssd1306_32"},
    "128×64, pages rotating": {"button_pin": None},
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--pictures", type=Path, metavar="DIR", help="only draw the manual's pictures, into DIR"
    )


def run(args: argparse.Namespace) -> int:
    if args.pictures:
        from dewpilot.bench.display.gallery import save_all

        print(*save_all(args.pictures), sep="\n")
        return 0
    print(f"Bus bytes per update over a simulated day. The stock driver sends {STOCK_BYTES}.\n")
    print("| display | updates | median | mean | 95 % | most | sent nothing |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name, settings in _CASES.items():
        sizes = sorted(update_sizes(settings, _DAY_S))
        count = len(sizes)
        print(
            f"| {name} | {count} | {sizes[count // 2]} | {statistics.mean(sizes):.0f} "
            f"| {sizes[count * 95 // 100]} | {sizes[-1]} | {sizes.count(0) / count:.0%} |"
        )
    without, heaps = _heaps({"display": "none"})[0], _heaps({})
    print(
        f"\nLive heap on 64-bit MicroPython: {(heaps[0] - without) / 1024:.1f} kB on the overview, "
        f"at most {(max(heaps) - without) / 1024:.1f} kB while paging."
    )
    return 0


def update_sizes(settings: Mapping[str, Any], seconds: float) -> list[int]:
    """The bytes that reach the panel at each redraw, with the night's sleep switched off."""
    sizes = []
    with Simulation({**_AWAKE, **settings}) as simulation:
        screen, panel = simulation.run(1).parts.screen, simulation.world.panel
        assert panel
        draw = screen._draw

        def counted_draw() -> None:
            before = panel.bytes_received
            draw()
            sizes.append(panel.bytes_received - before)

        screen._draw = counted_draw
        simulation.run(seconds)
    return sizes


def _heaps(settings: Mapping[str, Any]) -> list[int]:
    heaps: list[int] = []
    job = make_job(_AWAKE)
    job["chosen"].update(settings)  # only the firmware's: the simulator stays the same size
    micropython.run(job, lambda finding: heaps.append(finding["heap"]), TOUR)
    return heaps
