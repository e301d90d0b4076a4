"""Run a job with only `heap_bytes` free beyond the simulator; report the heap and the steps."""

import gc
import json
import struct
import sys

from runtime import Runtime, fill_heap, report

_DAY_S = 86400
_PRESSES = 12  # every day, to go through all the pages

# Set the firmware's share aside first, so that it is in one piece.
with open(sys.argv[1] + "/job.json") as file:
    reserved = [None] * (json.load(file)["heap_bytes"] // struct.calcsize("P"))
runtime = Runtime(sys.argv[1])
world, board, timeline = runtime.world, runtime.board, runtime.board.timeline


class Steps:
    """A step is what the firmware does between two sleeps."""

    def __init__(self) -> None:
        self.longest_us = 0
        self.live_due = False
        self.most_live = 0
        self._woke_us = 0
        self._sleep_ms = board.modules["time"].sleep_ms
        board.modules["time"].sleep_ms = self.sleep_ms

    def sleep_ms(self, duration: int) -> None:
        if timeline.now_us > 20_000_000:  # after the start
            self.longest_us = max(self.longest_us, timeline.now_us - self._woke_us)
        if self.live_due:
            self.live_due = False
            report({"day": round(timeline.seconds / _DAY_S), "live": live_bytes()})
        self._sleep_ms(duration)
        self._woke_us = timeline.now_us


def live_bytes() -> int:
    gc.collect()
    return gc.mem_alloc() - simulator_bytes


def turn_page() -> None:
    steps.most_live = max(steps.most_live, live_bytes())
    world.press()


def boot_once() -> None:
    if board.resets:  # out of memory, most likely: the traceback has been printed
        sys.exit(1)
    runtime.boot()


def new_day() -> None:
    steps.live_due = True
    for press in range(_PRESSES):
        timeline.after(_DAY_S / 2 + 5 * press, turn_page)


steps = Steps()
timeline.every(_DAY_S, new_day)
board.serial.extend([str(number) + " " * 80 for number in range(40)])  # the simulator's, too
simulator_bytes = 0
ballast: object = None  # named now: in a full heap, no global can be added
ballast = fill_heap()
reserved.clear()
gc.collect()
simulator_bytes = gc.mem_alloc()
board.run(boot_once, world.job["seconds"])
ballast = None
report(
    {
        "longest_step_us": steps.longest_us,
        "most_live": steps.most_live,
        "samples": runtime.station.samples,
        "troubles": [event[2:] for event in runtime.station.events.read() if event[2] != "start"],
    }
)
