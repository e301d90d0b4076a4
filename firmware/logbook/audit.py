"""Finds what the stored files have lost, and saves the rest. It is in memory only while it runs.

Each finding is an event: ("lost", detail), or ("mended", detail) if nothing is gone.
"""

import json
import os

from micropython import const

from firmware.board import storage
from firmware.sensing import past

from . import events, stock, weeks
from .ledger import COPY_PATH, TOTALS_PATH
from .repair import repairs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from firmware.sensing.sensor import Sensor

    from .ledger import Ledger

    Findings = list[tuple[str, str]]

_KEPT_BYTES = const(16_000)
_ROUTINE_BYTES = const(4000)  # kept, however many faults there are
_FAULTS = (
    "sensor recovered crash watchdog resets storage lost mended fan_no_effect wrong_air "
    "mist_no_effect habitat_cold habitat_hot"
)
_READ_AT_START = const(4)  # history files; the others have only their header checked


def restore(ledger: "Ledger", sensors: "list[Sensor]") -> "dict[str, Any]":
    """Fill in the ledger and the sensors' past. Returns the controller's memory."""
    parts = _read_totals(TOTALS_PATH, COPY_PATH, ledger.found)
    for code, subject in parts.get("notices", ()):
        ledger.show(code, subject)
    ledger.short_runs = parts.get("short_runs", 0)
    ledger.fan_cleared = parts.get("fan_cleared", False)
    ledger.by_hand = parts.get("by_hand", ledger.by_hand)
    for sensor in sensors:
        if numbers := parts.get("trust", {}).get(past.key_of(sensor)):
            past.restore(sensor, numbers)
    try:
        ledger.stock = _inspect(parts.get("stock", []), ledger.found)
    except OSError as error:  # which must not cost the totals
        ledger.flash_failed(error)
    memory = {key: parts.get(key) for key in ("totals", "learned", "metered")}
    return dict(memory, version=1)


def _inspect(before: "list[int]", found: "Findings") -> "list[int]":
    """Take stock, and look inside the files."""
    numbers = sorted(stock.history_sizes())
    for number in numbers:
        mend_history(number, found, number in numbers[-_READ_AT_START:])
    told = len(found)
    counts = stock.take(before, found)
    damaged, line = 0, b"\n"
    for line in _lines():
        event = events.parse_line(line)
        damaged += not (event and (event[0] or line.startswith(b"[0,")))
    if counts[1] and not line.endswith(b"\n"):  # or the next event would be lost with it
        storage.append(events.PATH, b"\n")
    if damaged > counts[3] and len(found) == told:
        found.append(("lost", f"damaged lines in the events: {damaged - counts[3]}"))
    counts[3] = damaged
    return counts


def _read_totals(path: str, copy_path: str, found: "Findings") -> "dict[str, Any]":
    """Each part that is sound in the file, or else in its copy."""
    parts, whole = _totals_in(path)
    if whole:
        return parts
    copy, _ = _totals_in(copy_path)
    if storage.size(path) is not None:
        _keep_aside(path)
        what = "damaged"
    elif copy or (storage.size(events.PATH) and stock.history_sizes()):
        what = "missing"
    else:
        return {}  # a new board
    if "totals" in parts and "learned" in parts:
        outcome = "the totals and the learned offset were saved from it"
    elif copy:
        outcome = "its copy, up to a day older, fills in"
    else:
        outcome = "what was not readable starts from zero"
    found.append(("lost", f"totals.json was {what}: {outcome}"))
    copy.update(parts)
    return copy


def _keep_aside(path: str) -> None:
    """A copy: the file stays until the next save, in case the board doesn't get that far."""
    try:
        storage.replace(path + ".damaged", storage.read(path) or b"")
    except (OSError, MemoryError):
        pass


def _totals_in(path: str) -> "tuple[dict[str, Any], bool]":
    try:
        stored = json.loads(storage.read(path) or b"")
    except (OSError, ValueError, RuntimeError):  # the last, if it is nested too deeply
        stored = None
    if not isinstance(stored, dict):
        return {}, False
    parts: dict[str, Any] = {}
    whole = stored.get("version") == 1
    whole &= _take(parts, stored, "notices", _are_notices)
    if len(stored) > 3:  # release 1 wrote four keys
        whole &= _take(parts, stored, "short_runs", lambda value: _are_numbers([value], 1), False)
    if len(stored) > 4:
        whole &= _take(parts, stored, "trust", _is_trust)
        whole &= _take(parts, stored, "stock", _is_stock)
        whole &= _take(parts, stored, "fan_cleared", lambda value: value in (True, False), False)
    if len(stored) > 7:
        whole &= _take(parts, stored, "by_hand", lambda value: _are_numbers(value, 3), False)
    if stored.get("rule", 0) is None:
        return parts, whole
    whole &= _take(parts, stored, "rule", lambda value: type(value) is dict and "version" in value)
    rule = parts.pop("rule", stored.get("rule"))
    if not isinstance(rule, dict):
        return parts, False
    whole &= _take(parts, rule, "totals", lambda value: _are_numbers(value, 4))
    whole &= _take(parts, rule, "learned", _is_learned)
    _take(parts, rule, "metered", lambda value: _are_numbers(value, 2), False)  # only with a plug
    return parts, whole and rule.get("version") == 1


def _take(
    parts: "dict[str, Any]",
    stored: "dict[str, Any]",
    key: str,
    is_sound: "Callable[[Any], bool]",
    distinct: bool = True,
) -> bool:
    """True if it is under its key. If the key is damaged, a distinct part is known by its form."""
    if key in stored and is_sound(stored[key]):
        parts[key] = stored[key]
        return True
    for value in stored.values():
        if distinct and value and is_sound(value):
            parts[key] = value
    return False


def _are_numbers(value: "Any", count: int, kinds: "tuple[type, ...]" = (int,)) -> bool:
    if not (isinstance(value, list) and len(value) == count):
        return False
    return all(type(each) in kinds and abs(each) < 1e12 for each in value)


def _are_notices(value: "Any") -> bool:
    return isinstance(value, list) and all(
        isinstance(each, list) and [type(word) for word in each] == [str, str] for each in value
    )


def _is_learned(value: "Any") -> bool:
    if not isinstance(value, dict):
        return value is None
    return isinstance(value.get("sensors"), str) and _are_numbers(value.get("fit"), 6, (int, float))


def _is_trust(value: "Any") -> bool:
    return isinstance(value, dict) and all(_are_numbers(value[k], past.NUMBERS) for k in value)


def _is_stock(value: "Any") -> bool:
    return isinstance(value, list) and _are_numbers(value, len(value) // 2 * 2) and len(value) != 2


def mend_next_week(turn: int, found: "Findings") -> None:
    """Read one history file through: each in its turn."""
    if numbers := sorted(stock.history_sizes()):
        mend_history(numbers[turn % len(numbers)], found, True)


def mend_history(number: int, found: "Findings", whole: bool) -> None:
    """A file that is beyond that is set aside."""
    path = weeks.path_of(number)
    try:
        with open(path, "rb") as file:
            patches = repairs(file, whole)
    except ValueError:
        found.append(("lost", f"history file {number} can't be read, and is set aside"))
        os.rename(path, path + ".damaged")
        return
    if patches:
        with open(path, "r+b") as file:
            for offset, content in patches:
                file.seek(offset)
                file.write(content)
        what = "the header" if patches[-1][0] == 0 else "a record's time"
        found.append(("mended", f"{what} in history file {number}"))


def _lines() -> "Iterator[bytes]":
    """Of both files of events, oldest first, without their headings."""
    for path in (events.OLDER_PATH, events.PATH):
        if storage.size(path):
            with open(path, "rb") as file:
                while line := file.readline():
                    if line != events.HEADER and not line.startswith(stock.THINNED):
                        yield line


def thin_events() -> None:
    """Halve the events. The oldest go first, but routine ones before any fault."""
    totals = [0, 0]  # bytes of routine, and of faults
    for is_fault, line in _sorted_lines():
        totals[is_fault] += len(line)
    routine = min(totals[0], max(_ROUTINE_BYTES, _KEPT_BYTES - totals[1]))
    surplus = [totals[0] - routine, totals[1] - (_KEPT_BYTES - routine)]
    draft = events.PATH + ".new"
    with open(draft, "wb") as file:
        file.write(events.HEADER + stock.THINNED + str(stock.thinnings() + 1).encode() + b"\n")
        for is_fault, line in _sorted_lines():
            if surplus[is_fault] > 0:
                surplus[is_fault] -= len(line)
            else:
                file.write(line)
    os.rename(draft, events.PATH)
    storage.take(events.OLDER_PATH)


def _sorted_lines() -> "Iterator[tuple[bool, bytes]]":
    faults = _FAULTS.split()
    for line in _lines():
        if event := events.parse_line(line):
            yield event[2] in faults or event[3].startswith("restored"), events.line_of(event)
