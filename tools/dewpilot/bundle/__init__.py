"""The firmware as it lies on a board: compiled files, and a littlefs image of them."""

import gzip
import hashlib
import subprocess
import tempfile
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path, PurePosixPath

from littlefs import LittleFS, UserContext
from platformdirs import user_cache_path

from dewpilot import DEVICE_ROOT
from dewpilot.bundle.shrink import shrunk
from dewpilot.errors import UserError

FLASH_BYTES = 0x200000  # the file system of a 4 MB board

# How MicroPython's ESP32 port sets littlefs up.
LITTLEFS = {
    "block_size": 4096,
    "read_size": 32,
    "prog_size": 32,
    "cache_size": 128,
    "lookahead_size": 32,
    "block_cycles": 100,
}

_COMPILER = version("mpy-cross")
_RUN_AS_SOURCE = ("boot.py", "main.py")
# The firmware imports none of these, and every file takes a block of flash.
_LIBRARY_ONLY = (
    *(f"lib/humidity/{name}" for name in ("published/", "precise.py", "_sonntag.py", "amounts.py")),
    "firmware/control/decision.py",
)
_WEB_SUFFIXES = (".html", ".css", ".js", ".svg")


def device_files() -> dict[str, bytes]:
    """Each file's path on the board, without the leading slash, and its content."""
    files = {name: (DEVICE_ROOT / name).read_bytes() for name in _RUN_AS_SOURCE}
    return files | _modules() | web_files()


def sources() -> dict[str, str]:
    """The source of each module on the board, by its path there."""
    paths = {
        path.relative_to(DEVICE_ROOT).as_posix(): path
        for folder in ("firmware", "lib")
        for path in sorted((DEVICE_ROOT / folder).rglob("*.py"))
    }
    return {
        name: path.read_text(encoding="utf-8")
        for name, path in paths.items()
        if not name.startswith(_LIBRARY_ONLY)
    }


@cache
def _modules() -> dict[str, bytes]:
    # Tracebacks name the module and not its file: that text is in the heap already.
    return {
        name.removesuffix(".py") + ".mpy": _compile(source.encode(), module_name(name))
        for name, source in shrunk(sources()).items()
    }


def module_name(path: str) -> str:
    return path.removeprefix("lib/").rpartition(".")[0].removesuffix("/__init__").replace("/", ".")


def web_files() -> dict[str, bytes]:
    """The part of device_files() that the firmware opens, and doesn't import."""
    return {
        path.relative_to(DEVICE_ROOT).as_posix() + ".gz": gzip.compress(path.read_bytes(), mtime=0)
        for path in sorted((DEVICE_ROOT / "firmware").rglob("*"))
        if path.suffix in _WEB_SUFFIXES
    }


def compiled(source: Path, name: str) -> bytes:
    """The .mpy of a file that tracebacks are to call `name`."""
    return _compile(source.read_bytes(), name)


def _compile(source: bytes, name: str) -> bytes:
    import mpy_cross

    key = hashlib.sha256(f"{_COMPILER} {name} ".encode() + source)
    cached = user_cache_path("dewpilot") / "mpy" / key.hexdigest()
    if not cached.exists():
        cached.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cached.parent) as scratch:
            given, draft = Path(scratch, "in.py"), Path(scratch, "out.mpy")
            given.write_bytes(source)
            compiler = mpy_cross.run("-s", name, "-o", draft, given, stderr=subprocess.PIPE)
            complaint = compiler.communicate()[1].decode()
            if compiler.returncode:
                raise UserError(f"mpy-cross can't compile {name}: {' '.join(complaint.split())}")
            draft.replace(cached)
    return cached.read_bytes()


def flash_image(files: Mapping[str, bytes], size: int = FLASH_BYTES) -> bytes:
    context = UserContext(buffer=bytearray(b"\xff") * size)
    blocks = size // LITTLEFS["block_size"]
    littlefs = LittleFS(context, True, None, block_count=blocks, **LITTLEFS)
    for name, content in files.items():
        path = PurePosixPath("/", name)
        littlefs.makedirs(str(path.parent), exist_ok=True)
        with littlefs.open(str(path), "wb") as file:
            file.write(content)
    littlefs.unmount()
    return bytes(context.buffer)
