"""The simulated board on real MicroPython, booting compiled firmware from a littlefs image."""

import json
import os
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from dewpilot import bundle, programs
from dewpilot.errors import UserError
from dewpilot.simulator.job import Job, settings_files

SCRIPTS = Path(__file__).with_name("upy")

_SIMULATOR = Path(__file__).parents[1]


def prepare(job: Job, folder: Path, image: bytes | None = None) -> None:
    """Fill the folder that upy/runtime.py's Runtime is made from."""
    (folder / "job.json").write_text(json.dumps(job, ensure_ascii=False), encoding="utf-8")
    image = image or bundle.flash_image(bundle.device_files() | settings_files(job))
    (folder / "flash.bin").write_bytes(image)
    # Compiled, so that loading the simulator doesn't litter the heap with the compiler's work.
    for source in [*(_SIMULATOR / "world").rglob("*.py"), SCRIPTS / "runtime.py"]:
        name = source.relative_to(SCRIPTS if source.parent == SCRIPTS else _SIMULATOR)
        target = folder / name.with_suffix(".mpy")
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(bundle.compiled(source, name.as_posix()))


def start(
    script: Path, folder: Path, *, heap_kb: int = 2048, flags: Sequence[str] = (), **pipes: Any
) -> "subprocess.Popen[Any]":
    """Run a script that can `from runtime import Runtime`. Its argument is the prepared folder."""
    command = [str(programs.micropython()), "-X", f"heapsize={heap_kb}k", *flags]
    command += [str(script), str(folder)]
    return subprocess.Popen(command, env=os.environ | {"MICROPYPATH": f"{folder}:.frozen"}, **pipes)


def run(
    job: Job,
    report: Callable[[dict[str, Any]], object],
    script: Path = SCRIPTS / "observe.py",
    heap_kb: int = 2048,
) -> None:
    """Run the job to its end, and pass on each line of JSON that the script prints."""
    with tempfile.TemporaryDirectory() as scratch:
        prepare(job, Path(scratch))
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
        other_lines = []
        with start(script, Path(scratch), heap_kb=heap_kb, flags=(), **pipes) as process:
            try:
                for line in process.stdout or ():
                    if line.startswith("{"):
                        report(json.loads(line))
                    else:
                        other_lines.append(line.strip())
            except BaseException:
                process.kill()
                raise
    if process.returncode:
        raise UserError(f"MicroPython stopped: {' '.join(other_lines[-4:]) or process.returncode}")
