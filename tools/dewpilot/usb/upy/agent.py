"""What the host asks of a board. It is sent to the prompt, and never stored there."""

import binascii
import hashlib
import json
import os

import machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from firmware.schema.values import Settings
    from firmware.sensing.bus import Bus

# A board whose host has gone, with the cable or without a word, starts its firmware again by this.
watchdog = machine.WDT(timeout=120_000)
watchdog.feed()
_FOLDER = 0x4000

# After a power cut in a rename, littlefs may overlook a file until the next attempt to write.
try:
    os.rmdir("/no such folder")
except OSError:
    pass


def tell(value: object) -> None:
    watchdog.feed()
    print("answer", json.dumps(value))


def kind(path: str) -> "str | None":
    try:
        return "folder" if os.stat(path)[0] & _FOLDER else "file"
    except OSError:
        return None


def names(folder: str) -> "list[str]":
    return sorted(os.listdir(folder)) if kind(folder) == "folder" else []


def room() -> "tuple[int, int]":
    block, _, blocks, free = os.statvfs("/")[:4]
    return block * free, block * blocks


def chunks(path: str) -> "Iterator[bytes]":
    with open(path, "rb") as file:
        while chunk := file.read(1536):
            yield chunk


def digest(path: str) -> str:
    sha = hashlib.sha256()
    try:
        for chunk in chunks(path):
            sha.update(chunk)
    except OSError:
        return "unreadable"
    return binascii.hexlify(sha.digest()[:8]).decode()


def inventory(paths: "list[str]") -> "Iterator[tuple[str, str | None]]":
    """Each file at or under these paths with its digest, and each folder with None."""
    for path in paths:
        found = kind(path)
        if found:
            yield path, digest(path) if found == "file" else None
            yield from inventory([path + "/" + name for name in names(path)])


def read(path: str) -> "Iterator[str]":
    """The file in base64, piece by piece, and last its digest."""
    if kind(path) == "file":
        for chunk in chunks(path):
            yield binascii.b2a_base64(chunk).decode()
        yield digest(path)


def make_parent(path: str) -> None:
    parent = path.rpartition("/")[0]
    if parent and kind(parent) != "folder":
        make_parent(parent)
        remove(parent)
        os.mkdir(parent)


def write(path: str, mode: str, base64: bytes) -> str:
    make_parent(path)
    with open(path, mode) as file:
        file.write(binascii.a2b_base64(base64))
    return digest(path)


def remove(path: str) -> None:
    found = kind(path)
    for name in names(path):
        remove(path + "/" + name)
    if found:
        (os.remove if found == "file" else os.rmdir)(path)
    watchdog.feed()
    print()  # a large folder takes its time, and the host gives up on a silent board


def move(source: str, target: str) -> None:
    """A file replaces a file atomically."""
    make_parent(target)
    if "folder" in (kind(source), kind(target)):
        remove(target)
    os.rename(source, target)


def secure_relays() -> None:
    with open("/boot.py") as file:
        exec(file.read(), {})


def save_settings(text: str) -> "str | None":
    """The board's own firmware checks them, as it may be of another release than the host."""
    from firmware import settings
    from firmware.schema.values import SettingsError

    try:
        settings.save(settings.loads(text))
    except SettingsError as error:
        return str(error)
    return None


def main_bus(wiring: "Settings") -> "Bus":
    from firmware.sensing.bus import Bus

    return Bus(0, wiring["sda_pin"], wiring["scl_pin"], 100_000, wiring["chip"])


def set_clock(wiring: "Settings", unix: int) -> "int | None":
    """Returns the time that the board had, or None."""
    from firmware.clock import Clock

    clock = Clock(wiring, main_bus(wiring) if wiring["ds3231"] else None)
    before = clock.unix()
    clock.set(unix)
    return before
