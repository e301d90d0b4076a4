"""Run a job in step with the wall clock, until standard input closes."""

import sys

from runtime import Runtime, report
from world.console import Console

runtime = Runtime(sys.argv[1])
Console(runtime.world, report)
runtime.board.run(runtime.boot)
