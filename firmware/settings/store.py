"""The settings on flash: the file, its last good copy, and the record that boot.py reads.

Only what the owner chose is stored; `schema.complete` adds the defaults.
"""

import json
import os

from firmware.board import storage
from firmware.board.imports import temporary_imports

from . import schema
from .values import SettingsError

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


def loads(text: "str | bytes") -> "Chosen":
    """The chosen settings in a file's text, checked. Raises SettingsError."""
    chosen = unchecked(text)
    schema.complete(chosen)
    return chosen


def unchecked(text: "str | bytes") -> "Chosen":
    """The same, with only the file's form checked."""
    if len(text) > LARGEST_BYTES:
        raise SettingsError(f"a settings file has at most {LARGEST_BYTES} bytes")
    with temporary_imports():
        from . import strict_json
    try:
        stored = strict_json.loads(text.encode() if isinstance(text, str) else text)
    except ValueError:
        raise SettingsError("this is not JSON in UTF-8: check quotes, commas and decimal points")
    if not (isinstance(stored, dict) and isinstance(stored.get("settings"), dict)):
        raise SettingsError('a settings file looks like {"version": 1, "settings": {...}}')
    if stored.get("version") != VERSION:
        version = repr(stored.get("version"))[:20]
        raise SettingsError(f"these settings are of version {version}; this dewpilot reads 1")
    for name in stored:  # or a brace in the wrong place would drop a setting without a word
        if name not in ("version", "settings"):
            raise SettingsError(f'{repr(name)[:40]} stands outside the braces of "settings"')
    chosen: Chosen = stored["settings"]
    return chosen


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
            if _read_or_empty(path) != content:
                storage.replace(path, content)
        except OSError:
            if path == PATH:
                raise  # the other two follow from it, and the next load() tries them again


def load() -> "tuple[Chosen, str | None]":
    """The chosen settings, and what was wrong with the file if its good copy had to serve.

    A board that never had settings gives none. Raises SettingsError if they are lost.
    """
    damage = None
    try:
        chosen = _load(PATH)
    except SettingsError as error:
        if _never_set_up():
            return {}, None
        damage = str(error)
        try:
            chosen = _load(GOOD_PATH)
        except SettingsError:
            raise error
    try:
        if damage and storage.size(PATH) is not None:
            os.rename(PATH, DAMAGED_PATH)  # it may be the owner's edit, with one slip in it
        save(chosen, schema.complete(chosen))
    except OSError:
        pass  # a full flash must not stop the fan
    return chosen, damage


def edited() -> "list[str]":
    """The settings in which a valid file differs from its good copy. Ask before load()."""
    if _read_or_empty(PATH) == _read_or_empty(GOOD_PATH):
        return []
    try:
        new, old = _load(PATH), _load(GOOD_PATH)
    except SettingsError:
        return []
    return sorted(name for name in set(new) | set(old) if new.get(name, ()) != old.get(name, ()))


def _load(path: str) -> "Chosen":
    try:
        return loads(_read(path))
    except OSError as error:
        raise SettingsError(f"{path} can't be read (error {error.errno})")


def _never_set_up() -> bool:
    try:
        return all(storage.size(path) is None for path in (PATH, GOOD_PATH, RELAY_PATH))
    except OSError:
        return False


def _read_or_empty(path: str) -> bytes:
    try:
        return _read(path)
    except OSError:
        return b""


def _read(path: str) -> bytes:
    with open(path, "rb") as file:  # read() takes as much heap as it is asked for
        return bytes(file.read(min(os.stat(path)[6], LARGEST_BYTES + 1)))
