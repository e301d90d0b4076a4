"""Run a job to its end, and print the observer's findings."""

import sys

from runtime import Runtime, report
from world.observer import Observer


class BoardSys:
    """The firmware's `sys`: its tracebacks go to the serial port, not to the host."""

    def __getattr__(self, name: str) -> object:
        return getattr(runtime if name == "print_exception" else sys, name)


runtime = Runtime(sys.argv[1])
runtime.board.modules["sys"] = BoardSys()
observer = Observer(runtime.world, report)
runtime.board.run(runtime.boot, runtime.world.job["seconds"])
observer.finish()
