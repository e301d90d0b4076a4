"""After an hour, press through the pages, and report each one's pixels and the heap in use."""

import gc
import sys

from runtime import Runtime, report

START_S = 3600
PRESSES = 20

runtime = Runtime(sys.argv[1])
world = runtime.world


def look() -> None:
    gc.collect()
    heap = gc.mem_alloc()
    report({"heap": heap, "pixels": world.panel.pixels()})
    world.press()


for press in range(PRESSES):
    world.board.timeline.at(START_S + 5 + press, look)
world.board.run(runtime.boot, START_S + 5 + PRESSES)
