"""mpy-cross, and the cache that spares the build its slow steps."""

import hashlib
import subprocess
import tempfile
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

from dewpilot.errors import UserError
from dewpilot.output import write_private

_VERSION = version("mpy-cross")


def cached(inputs: object, make: Callable[[], bytes]) -> bytes:
    path = (
        user_cache_path("dewpilot") / "build" / hashlib.sha256(ascii(inputs).encode()).hexdigest()
    )
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_private(path, make())
    return path.read_bytes()


def compile_source(source: bytes, name: str) -> bytes:
    """The .mpy of a source that tracebacks are to call `name`."""
    return cached((_VERSION, name, source), lambda: _compile(source, name))


def _compile(source: bytes, name: str) -> bytes:
    import mpy_cross

    with tempfile.TemporaryDirectory() as scratch:
        given, made = Path(scratch, "in.py"), Path(scratch, "out.mpy")
        given.write_bytes(source)
        compiler = mpy_cross.run("-s", name, "-o", made, given, stderr=subprocess.PIPE)
        complaint = compiler.communicate()[1].decode()
        if compiler.returncode:
            raise UserError(f"mpy-cross can't compile {name}: {' '.join(complaint.split())}")
        return made.read_bytes()
