"""Run a job to its end, and print the observer's findings."""

import sys

from runtime import Runtime, report
from virtual.observer import Observer

runtime = Runtime(sys.argv[1])
observer = Observer(runtime.world, report)
runtime.board.run(runtime.boot, runtime.world.job["seconds"])
observer.finish()
