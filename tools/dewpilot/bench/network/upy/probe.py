"""A live board with only `heap_bytes` free beyond the simulator, watched from outside."""

import gc
import json
import struct
import sys

from runtime import Runtime, fill_heap, report
from world.network.console import Console

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# The firmware steps only every few seconds, and a hold-up between two steps would pass unseen.
_STEP_EVERY_MS = 100
_WEIGH_EVERY_STEPS = 5

with open(sys.argv[1] + "/job.json") as file:
    words = json.load(file)["heap_bytes"] // struct.calcsize("P")
reserved = [None] * words  # for the firmware, in one piece
runtime = Runtime(sys.argv[1])
board, timeline = runtime.board, runtime.board.timeline


class Probe:
    def __init__(self) -> None:
        self.simulator_bytes = 0
        self._step: Callable[[], int] = int
        self._due_us = 0
        self._steps = self._late_us = self._most_live = self._most_sockets = 0

    def attach(self) -> None:
        self._step, sys.modules["firmware.app"].parts.loop.turn = (
            sys.modules["firmware.app"].parts.loop.turn,
            self._timed_step,
        )

    def _timed_step(self) -> int:
        if self._due_us:
            self._late_us = max(self._late_us, timeline.now_us - self._due_us)
        self._steps += 1
        self._most_sockets = max(self._most_sockets, len(runtime.world.network.sockets.open))
        if self._steps % _WEIGH_EVERY_STEPS == 0:
            self._most_live = max(self._most_live, self.live_bytes())
        wait_ms = min(self._step(), _STEP_EVERY_MS)
        self._due_us = timeline.now_us + 1000 * wait_ms
        return wait_ms

    def live_bytes(self) -> int:
        gc.collect()
        return gc.mem_alloc() - self.simulator_bytes

    def figures(self) -> "dict[str, int]":
        """Since the last call."""
        figures = {
            "steps": self._steps,
            "late_ms": self._late_us // 1000,
            "most_live": self._most_live,
            "most_sockets": self._most_sockets,
        }
        self._steps = self._late_us = self._most_live = self._most_sockets = 0
        return figures


probe = Probe()
console = Console(runtime.world, report)
console.commands.update(attach=probe.attach, figures=probe.figures, live=probe.live_bytes)
board.on_serial.append(lambda _: board.serial.clear())  # the host has the lines
ballast: object = None  # named now: in a full heap, no global can be added
ballast = fill_heap()
reserved.clear()
gc.collect()
probe.simulator_bytes = gc.mem_alloc()
board.run(runtime.boot)
