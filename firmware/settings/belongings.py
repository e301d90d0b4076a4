"""Keeps a sensor's corrections, and a thermometer's key, with it, wherever it hangs.

The settings hold them by place. Those of a sensor that leaves its place go into a file of
their own, as release 2 would refuse another setting, and return when it is picked again.
"""

import json

from firmware.board import storage

from . import schema
from .addresses import hex_digits
from .catalogue import EXTRAS
from .values import SettingsError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .values import Chosen, Place, Settings

    Kept = dict[str, Chosen]  # by owner, and then by the setting's name without its place

PATH = storage.DATA + "/thermometers.json"
_VERSION = 1
_MOST_KEPT = 8
_DEFAULTS = {"ble_key": "", "offset_k": 0.0, "offset_rh": 0.0, "self_heating_k": 0.0}


def follow(settings: "Settings", changes: "Chosen", stored: bytes) -> bytes:
    """Add to `changes` what must move with a thermometer, and return the file's new content.

    A value that `changes` names already is left as it is.
    """
    kept, moves = _parsed(stored), []
    for place in _places(settings):
        before = settings.at(place, "sensor"), settings.at(place, "ble_address")
        sensor = changes.get(place + "_sensor", before[0])
        address = changes.get(place + "_ble_address", before[1])
        if not (isinstance(sensor, str) and isinstance(address, str)):
            return stored  # The schema refuses that.
        for name in _DEFAULTS:
            old, new = _owner(place, name, *before), _owner(place, name, sensor, address)
            if old != new:
                moves.append((place, name, old, new))
                if old:
                    kept.setdefault(old, {})[name] = settings.at(place, name)
    for place, name, old, new in moves:
        # What was typed while no thermometer was picked is meant for the one that comes.
        typed_ahead = not old and settings.at(place, name)
        value = typed_ahead or kept.get(new, {}).get(name, _DEFAULTS[name])
        if value != settings.at(place, name):
            changes.setdefault(place + "_" + name, value)
    if not moves:
        return stored
    moved = [old for _, _, old, _ in moves]
    owners = [owner for owner in kept if any(kept[owner].values())]
    owners.sort(key=lambda owner: owner in moved)
    kept = {owner: kept[owner] for owner in owners[-_MOST_KEPT:]}
    return json.dumps({"version": _VERSION, "kept": kept}).encode()


def follow_on_board(settings: "Settings", changes: "Chosen") -> None:
    """Do the same with the board's own file. Raise OSError if that can't be written."""
    stored = read()
    if (content := follow(settings, changes, stored)) != stored:
        storage.replace(PATH, content)


def keys(settings: "Settings", stored: bytes) -> "dict[str, str]":
    """Return each key that the board holds, by its thermometer's address, both as hex digits."""
    held = {owner: its.get("ble_key", "") for owner, its in _parsed(stored).items()}
    for place in _places(settings):
        held[hex_digits(settings.at(place, "ble_address"))] = settings.at(place, "ble_key")
    return {owner: hex_digits(key) for owner, key in held.items()}


def read() -> bytes:
    try:
        return storage.read(PATH) or b""
    except OSError:
        return b""


def _places(settings: "Settings") -> "tuple[Place, ...]":
    main: tuple[Place, ...] = ("indoor", "outdoor")
    return main + EXTRAS if "extras" in schema.groups_of(settings) else main


def _owner(place: str, name: str, sensor: str, address: str) -> str:
    """Return whose the setting is: a thermometer's, a wired sensor's, or nobody's."""
    return hex_digits(address) if sensor == "ble" or name == "ble_key" else place + " " + sensor


def _parsed(stored: bytes) -> "Kept":
    """Return what the file keeps, or nothing if it is damaged."""
    try:
        content = json.loads(stored)
        kept: Kept = content["kept"] if content["version"] == _VERSION else {}
        for field in schema.fields(("sensing", "wireless")):
            for its in kept.values():
                if field.name.startswith("indoor_"):
                    field.check(its.get(field.name[len("indoor_") :], field.default))
    except (ValueError, KeyError, TypeError, AttributeError, SettingsError):
        return {}
    return kept
