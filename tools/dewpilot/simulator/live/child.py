"""The process of a live board on CPython: the twin of upy/live.py."""

import json
import queue
import signal
import sys
import threading
from pathlib import Path

from dewpilot import device


def main(folder: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows sends Ctrl-C to the whole console
    device.make_importable()
    from dewpilot.simulator.cpython import Runtime
    from dewpilot.simulator.world.console import Console

    # In a thread, as Windows can't ask a pipe whether it holds anything.
    lines: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=_read_input, args=(lines,), daemon=True).start()
    with open(folder / "flash.bin", "r+b") as flash:
        runtime = Runtime(json.loads((folder / "job.json").read_bytes()), flash)
        Console(
            runtime.world,
            lambda finding: print(json.dumps(finding), flush=True),
            lambda: None if lines.empty() else lines.get(),
        )
        runtime.board.run(runtime.boot)


def _read_input(lines: queue.SimpleQueue[str]) -> None:
    for line in sys.stdin:
        lines.put(line)
    lines.put("")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
