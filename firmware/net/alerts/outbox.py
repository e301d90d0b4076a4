"""Keeps over a restart what the owner has been told, and has still to be told."""

import json

from firmware.board import storage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .watch import Watch

_PATH = storage.DATA + "/alerts.json"
_MOST_WAITING = 12


def load(watch: "Watch") -> None:
    try:
        stored = json.loads(storage.read(_PATH) or b"")
        watch.open = [key + "" for key in stored["open"]]
        watch.waiting = [(key + "", int(time)) for key, time in stored["waiting"]]
        watch.bad_starts = int(stored["bad_starts"])
    except (OSError, ValueError, KeyError, TypeError):  # at worst, a trouble is told again
        pass
    watch.stored = _text(watch)


def save(watch: "Watch") -> None:
    del watch.waiting[:-_MOST_WAITING]
    text = _text(watch)
    if text != watch.stored:
        try:
            storage.replace(_PATH, text.encode())
            watch.stored = text
        except OSError:  # the next review tries again
            pass


def _text(watch: "Watch") -> str:
    parts = {"open": watch.open, "waiting": watch.waiting, "bad_starts": watch.bad_starts}
    return '{"version": 1, ' + json.dumps(parts)[1:]
