"""The firmware as it lies on a board: compiled files, and a littlefs image of them."""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path, PurePosixPath

from littlefs import LittleFS, UserContext

from dewpilot import DEVICE_ROOT, device

device.make_importable()

# ruff: noqa: E402
from dewpilot.bundle import entities, form, packing, page, words
from dewpilot.bundle.compiler import cached, compile_source
from dewpilot.bundle.link import Unit, link
from dewpilot.bundle.shrink import shrunk
from firmware.heap import budget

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

_RUN_AS_SOURCE = ("boot.py", "main.py")
# The firmware imports none of these, and every file takes a block of flash.
_LIBRARY_ONLY = tuple(
    "lib/humidity/" + name
    for name in ("arrays/", "published/", "precise.py", "_sonntag.py", "amounts.py")
)
# The firmware has its own copy of what it uses of these. /lib has them whole, for the owner.
_LINKED_IN = ("lib/sensors/", "lib/humidity/", "lib/oled/", "lib/mqtt_client/")
_ONLY_LINKED = "lib/sensors/ble/"  # as files, its small modules would take a block of flash each
_WEB_SUFFIXES = (".html", ".css", ".js", ".svg")


def device_files() -> dict[str, bytes]:
    """Each file's path on the board, without the leading slash, and its content."""
    files = {name: (DEVICE_ROOT / name).read_bytes() for name in _RUN_AS_SOURCE}
    return files | _library_files() | firmware_files(compiled_units()) | data_files()


def sources(folder: str) -> dict[str, str]:
    """The source of each module of "firmware" or "lib" that may go to a board, by its path."""
    paths = sorted((DEVICE_ROOT / folder).rglob("*.py"))
    named = {path.relative_to(DEVICE_ROOT).as_posix(): path for path in paths}
    return {
        name: path.read_text(encoding="utf-8")
        for name, path in named.items()
        if not name.startswith(_LIBRARY_ONLY)
    }


@cache
def linked_units() -> dict[str, Unit]:
    firmware = sources("firmware")
    firmware["firmware/app.py"] = packing.PREAMBLE + firmware["firmware/app.py"]
    library = []
    for path, source in sources("lib").items():
        if path.startswith((*_LINKED_IN, _ONLY_LINKED)):
            firmware[path] = source
        else:
            library.append(source)
    linker = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.*"))]
    overlays = budget.OVERLAYS, budget.OWNED_OVERLAYS
    units = cached(
        (firmware, library, linker),
        lambda: json.dumps(link(firmware, library, *overlays, form.help_texts())).encode(),
    )
    return {root: Unit(*unit) for root, unit in json.loads(units).items()}


@cache
def compiled_units() -> dict[str, bytes]:
    """By the module that each is loaded for."""
    return packing.compiled(linked_units())


def firmware_files(compiled: Mapping[str, bytes]) -> dict[str, bytes]:
    return packing.files(linked_units(), compiled)


@cache
def _library_files() -> dict[str, bytes]:
    # Tracebacks name the module and not its file: that text is in the heap already.
    return {
        path.removesuffix(".py") + ".mpy": compile_source(source.encode(), _module_name(path))
        for path, source in shrunk(sources("lib")).items()
        if not path.startswith(_ONLY_LINKED)
    }


def _module_name(path: str) -> str:
    return path.removeprefix("lib/").rpartition(".")[0].removesuffix("/__init__").replace("/", ".")


def data_files(groups: form.Groups = (), phrases: Path = words.FOLDER) -> dict[str, bytes]:
    """The part of device_files() that the firmware opens, and doesn't import.

    They all lie in one folder, since each folder takes two blocks of flash. A computer has
    its own `groups` of settings, and a folder of `phrases` that differ.
    """
    files = form.files(groups) | {entities.PATH: entities.described()}
    served, page_words = {}, {}
    for path in sorted((DEVICE_ROOT / "firmware").rglob("*.*")):
        name = path.relative_to(DEVICE_ROOT).as_posix()
        if path.suffix in _WEB_SUFFIXES:
            served[path.name] = page.trimmed(name, path.read_text("utf-8"))
        elif path.suffix == ".txt" and path.parent == words.FOLDER:
            files[f"firmware/words_{path.stem}.bin"] = words.for_board(path.stem, phrases)
            page_words[path.stem] = words.page_json(path.stem, phrases)
        elif path.suffix == ".txt":  # It is read as text, since git may have changed its line ends.
            files["firmware/" + path.name] = path.read_text("utf-8").encode()
    return files | page.packs(served, page_words)


def compiled(source: Path, name: str) -> bytes:
    """The .mpy of a file that tracebacks are to call `name`."""
    return compile_source(source.read_bytes(), name)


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


def is_replaceable(path: str) -> bool:
    """Return whether a release may have left this file on a board. All in /lib is the owner's."""
    is_ours = path.lstrip("/").startswith("firmware/") and ".bak" not in path
    return is_ours and path.endswith((".mpy", ".bin", ".txt", ".gz"))
