"""Run a job with a board's memory, and report its serial lines and what it then holds."""

import sys

from runtime import Runtime, report

runtime = Runtime(sys.argv[1])
board = runtime.board


def weigh():
    radio = getattr(runtime.world, "network", None) and runtime.world.network.radio
    carries = radio and (radio.station.isconnected(), radio.carries())
    report({"live": runtime.heap.live(), "system": board.memory.free, "link": carries})


board.on_serial.append(lambda line: report({"serial": line}))
board.timeline.at(runtime.world.job["seconds"] - 0.5, weigh)
board.run(runtime.boot, runtime.world.job["seconds"])
