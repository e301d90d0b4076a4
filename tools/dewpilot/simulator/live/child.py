"""The process of a live board on CPython: the twin of upy/live.py."""

import json
import sys
from pathlib import Path

from dewpilot import device


def main(folder: Path) -> None:
    device.make_importable()
    from dewpilot.simulator.cpython import Runtime
    from dewpilot.simulator.world.console import Console

    with open(folder / "flash.bin", "r+b") as flash:
        runtime = Runtime(json.loads((folder / "job.json").read_bytes()), flash)
        Console(runtime.world, lambda finding: print(json.dumps(finding), flush=True))
        runtime.board.run(runtime.boot)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
