"""The settings on flash: the file, its last good copy, and the record that boot.py reads.

Only what the owner chose is stored; `schema.complete` adds the defaults.
"""

import json
import os

from firmware.board import storage

from . import schema

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .values import Chosen, Settings

VERSION = 1
PATH = "/settings.json"
GOOD_PATH = "/settings.good.json"
DAMAGED_PATH = "/settings.damaged.json"
RELAY_PATH = "/relay.txt"
LARGEST_BYTES = 8192


def dumps(chosen: "Chosen") -> str:
    """The file's text, a setting a line."""
    lines = ",\n".join(f'  "{name}": {_json(chosen[name])}' for name in sorted(chosen))
    return '{"version": ' + str(VERSION) + ', "settings": {\n' + lines + "\n}}\n"


def _json(value: object) -> str:
    if isinstance(value, str):  # not as \u escapes, whose pairs MicroPython would leave unjoined
        return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
    return json.dumps(value)


def files(chosen: "Chosen") -> "list[tuple[str, bytes]]":
    """Each path with its content, in the order in which to write them."""
    return _files(chosen, schema.complete(chosen))


def _files(chosen: "Chosen", settings: "Settings") -> "list[tuple[str, bytes]]":
    relays = "".join(f"{pin} {off} " for pin, off in settings.relays())
    text = dumps(chosen).encode()
    return [(PATH, text), (RELAY_PATH, f"v1 {relays}end\n".encode()), (GOOD_PATH, text)]


def save(chosen: "Chosen", settings: "Settings") -> None:
    """settings: what schema.complete() made of them. Raises OSError if nothing could be stored."""
    for path, content in _files(chosen, settings):
        try:
            if read_or_empty(path) != content:
                storage.replace(path, content)
        except OSError:
            if path == PATH:
                raise  # the other two follow from it, and the next load() tries them again


def read_or_empty(path: str) -> bytes:
    try:
        return read(path)
    except OSError:
        return b""


def read(path: str) -> bytes:
    with open(path, "rb") as file:  # read() takes as much heap as it is asked for
        return bytes(file.read(min(os.stat(path)[6], LARGEST_BYTES + 1)))
