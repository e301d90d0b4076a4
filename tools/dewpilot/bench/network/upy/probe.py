"""A live board with a board's memory, watched from outside: at its serial port and its sleeps."""

import sys
from time import time_ns

from holders import holders
from runtime import Runtime, report
from world.console import Console
from world.network.poller import Poller

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_WEIGH_EVERY_NS = 500_000_000  # on the wall clock, as weighing takes time

runtime = Runtime(sys.argv[1])
world, board, timeline = runtime.world, runtime.board, runtime.board.timeline
heap: "Any" = runtime.heap


class Probe:
    """The firmware steps only every few seconds, so a hold-up is any time without a poll."""

    def __init__(self) -> None:
        self.live = 0
        self._polled_us = self._polled_ns = self._weighed_ns = 0
        self._samples = self._late_us = self._most_live = self._most_sockets = 0

    def heard(self, line: str) -> None:
        self._samples += line.startswith("reading")

    def before_poll(self) -> None:
        if self._polled_us > board.booted_us and not console.skipping():
            computing_us = int((time_ns() - self._polled_ns) // 1000 * world.job["live"]["speed"])
            self._late_us = max(self._late_us, timeline.now_us - self._polled_us + computing_us)
        self._most_sockets = max(self._most_sockets, len(world.network.sockets.open))
        if time_ns() > self._weighed_ns + _WEIGH_EVERY_NS and not console.skipping():
            self._weighed_ns = time_ns()
            self._most_live = max(self._most_live, self.weigh())

    def after_poll(self) -> None:
        self._polled_us, self._polled_ns = timeline.now_us, time_ns()

    def weigh(self) -> int:
        self.live = int(heap.live())
        return self.live

    def figures(self) -> "dict[str, int]":
        """Since the last call."""
        figures = {
            "samples": self._samples,
            "late_ms": self._late_us // 1000,
            "most_live": self._most_live,
            "most_sockets": self._most_sockets,
            "system_free": board.memory.least_free,
        }
        self._samples = self._late_us = self._most_live = self._most_sockets = 0
        board.memory.least_free = board.memory.free
        return figures


def watched_ipoll(poller: "Any", timeout_ms: float) -> "Any":
    probe.before_poll()
    try:
        return ipoll(poller, timeout_ms)
    finally:
        probe.after_poll()


probe = Probe()
ipoll, Poller.ipoll = Poller.ipoll, watched_ipoll
console = Console(world, report)
console.commands.update(figures=probe.figures, live=probe.weigh)
console.questions.update(holders=lambda: holders(heap, probe.live))
board.on_serial.append(probe.heard)
board.run(runtime.boot)
