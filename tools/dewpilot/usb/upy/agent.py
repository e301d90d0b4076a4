"""What the host asks of a board. It is sent to the prompt, and never stored there."""

import binascii
import gc
import hashlib
import json
import os
import sys

import machine

# A board whose host has gone, with the cable or without a word, starts its firmware again by this.
watchdog = machine.WDT(timeout=120_000)
watchdog.feed()
_FOLDER = 0x4000


def tell(value):
    watchdog.feed()
    print("answer", json.dumps(value))


def identify():
    gc.collect()
    free_heap = gc.mem_free()
    forget_firmware()
    implementation = sys.implementation
    return {
        "micropython": implementation.version[:3],
        "mpy": getattr(implementation, "_mpy", 0) & 0xFF,
        "machine": getattr(implementation, "_machine", ""),
        "free_heap": free_heap,
    }


def forget_firmware():
    """Make room, and let later imports find the files as they are now."""
    for name in list(sys.modules):
        if name.split(".")[0] in ("firmware", "humidity", "sensors", "oled", "mqtt_client"):
            del sys.modules[name]
    gc.collect()


def kind(path):
    try:
        return "folder" if os.stat(path)[0] & _FOLDER else "file"
    except OSError:
        return None


def names(folder):
    return sorted(os.listdir(folder)) if kind(folder) == "folder" else []


def room():
    block, _, blocks, free = os.statvfs("/")[:4]
    return block * free, block * blocks


def chunks(path):
    with open(path, "rb") as file:
        while chunk := file.read(1536):
            yield chunk


def digest(path):
    sha = hashlib.sha256()
    try:
        for chunk in chunks(path):
            sha.update(chunk)
    except OSError:
        return "unreadable"
    return binascii.hexlify(sha.digest()[:8]).decode()


def inventory(paths):
    """Each file at or under these paths with its digest, and each folder with None."""
    for path in paths:
        found = kind(path)
        if found:
            yield path, digest(path) if found == "file" else None
            yield from inventory([path + "/" + name for name in names(path)])


def read(path):
    """The file in base64, piece by piece, and last its digest."""
    if kind(path) == "file":
        for chunk in chunks(path):
            yield binascii.b2a_base64(chunk).decode()
        yield digest(path)


def make_parent(path):
    parent = path.rpartition("/")[0]
    if parent and kind(parent) != "folder":
        make_parent(parent)
        remove(parent)
        os.mkdir(parent)


def write(path, mode, base64):
    make_parent(path)
    with open(path, mode) as file:
        file.write(binascii.a2b_base64(base64))
    return digest(path)


def remove(path):
    found = kind(path)
    for name in names(path):
        remove(path + "/" + name)
    if found:
        (os.remove if found == "file" else os.rmdir)(path)
    watchdog.feed()


def move(source, target):
    """A file replaces a file atomically."""
    make_parent(target)
    if "folder" in (kind(source), kind(target)):
        remove(target)
    os.rename(source, target)
    watchdog.feed()


def secure_relays():
    with open("/boot.py") as file:
        exec(file.read(), {})


def save_settings(text):
    """The board's own firmware checks them, as it may be of another release than the host."""
    from firmware import settings

    try:
        settings.save(settings.loads(text))
    except settings.SettingsError as error:
        return str(error)


def main_bus(wiring):
    from firmware.sensing.bus import Bus

    return Bus(0, wiring["sda_pin"], wiring["scl_pin"], 100_000, wiring["chip"])


def set_clock(wiring, unix):
    """Returns the time that the board had, or None."""
    from firmware.clock import Clock

    clock = Clock(wiring, main_bus(wiring) if wiring["ds3231"] else None)
    before = clock.unix()
    clock.set(unix)
    return before
