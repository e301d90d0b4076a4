"""What each formula costs on real MicroPython."""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import psychrolib

from dewpilot import DEVICE_ROOT

# The lean function, its peer, and the most of that peer's heap that it may take.
TARGETS = (
    ("dew_point", "PsychroLib", 1 / 8),
    ("wet_bulb", "PsychroLib", 1 / 6),
    ("moisture", "Sensirion", 0.85),
)


class Cost(NamedTuple):
    heap: float  # bytes per call
    microseconds: float


def measure(micropython: Path, rounds: int) -> dict[tuple[str, str], Cost]:
    """By source and quantity, all from one run."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(psychrolib.__file__, folder)
        path = (folder, str(Path(__file__).parent), str(DEVICE_ROOT / "lib"))
        output = subprocess.check_output(
            [
                micropython,
                "-X",
                "heapsize=4M",
                "-c",
                f"from upy.measure import main; main({rounds})",
            ],
            env=os.environ | {"MICROPYPATH": os.pathsep.join(path)},
        )
    return {(source, name): Cost(heap, time) for source, name, heap, time in json.loads(output)}
