"""Count the bytes that the firmware allocates, without those of the simulated chips."""

import builtins
import gc
import struct
import sys

from runtime import Runtime, report
from world.esp32.i2c import SoftI2C

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_WARM_UP_S = 600
# Garbage is mostly floats and small tuples, whose blocks are twice as long on 64 bits.
_SCALE_PERCENT = 100 if struct.calcsize("P") == 4 else 200
_ABSENT = object()

runtime = Runtime(sys.argv[1])
board = runtime.board
sleep_ms = board.modules["time"].sleep_ms
counts = {"bytes": 0, "steps": 0, "most": 0, "began": 0, "depth": 0}


def uncounted(function: "Any") -> "Any":
    def call(
        a: "Any" = _ABSENT, b: "Any" = _ABSENT, c: "Any" = _ABSENT, d: "Any" = _ABSENT
    ) -> "Any":
        before = gc.mem_alloc()  # no *args above, as their tuple would be counted
        counts["depth"] += 1
        try:
            return function(*[value for value in (a, b, c, d) if value is not _ABSENT])
        finally:
            counts["depth"] -= 1
            if not counts["depth"]:
                counts["began"] += gc.mem_alloc() - before

    return call


def counting_sleep_ms(duration: int) -> None:
    allocated = gc.mem_alloc() - counts["began"]
    if board.timeline.seconds > _WARM_UP_S:
        counts["bytes"] += allocated
        counts["steps"] += 1
        counts["most"] = max(counts["most"], allocated)
    sleep_ms(duration)
    gc.collect()
    gc.disable()
    gc.threshold(-1)
    counts["began"] = gc.mem_alloc()


for name in dir(SoftI2C):
    if name.startswith("read") or name.startswith("write"):
        setattr(SoftI2C, name, uncounted(getattr(SoftI2C, name)))
for name in ("writeblocks", "ioctl"):
    setattr(runtime.world.flash, name, uncounted(getattr(runtime.world.flash, name)))
board.modules["machine"].dht_readinto = uncounted(board.modules["machine"].dht_readinto)
for name in ("ticks_ms", "ticks_us", "ticks_add", "ticks_diff", "time", "gmtime"):
    setattr(board.modules["time"], name, uncounted(getattr(board.modules["time"], name)))
board.watchdog.feed = uncounted(board.watchdog.feed)
board.modules["time"].sleep_ms = counting_sleep_ms
builtins.print = uncounted(board.print)
board.run(runtime.boot, runtime.world.job["seconds"])
gc.enable()
for name in ("bytes", "most"):
    counts[name] = counts[name] * 100 // _SCALE_PERCENT
report(counts)
