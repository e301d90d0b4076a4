"""Start the station, after finishing or undoing an update.

Updates never replace this file, and it needs nothing of theirs. Every step is one rename, which is
atomic, so after a power cut the next start carries on. firmware/net/update.py names the states.
"""

import os

import machine

_TRIAL_MS = 300_000


def _exists(path: str) -> bool:
    try:
        return bool(os.stat(path))
    except OSError:
        return False


def _swap(state: str, arriving: str, leaving: str) -> None:
    for folder in ("firmware", "lib"):
        if _exists(f"{state}/{arriving}-{folder}"):
            if _exists("/" + folder):
                os.rename("/" + folder, f"{state}/{leaving}-{folder}")
            os.rename(f"{state}/{arriving}-{folder}", "/" + folder)


def _end_trial(_: object = None) -> None:
    if _exists("/update/trial"):
        machine.reset()


if _exists("/update/trial"):  # it had its one start, and was not confirmed
    os.rename("/update/trial", "/update/failed")
_swap("/update/failed", "old", "new")
if _exists("/update/ready"):
    _swap("/update/ready", "new", "old")
    os.rename("/update/ready", "/update/trial")
    machine.Timer(0).init(mode=machine.Timer.ONE_SHOT, period=_TRIAL_MS, callback=_end_trial)

try:
    from firmware import app

    app.run()
except Exception:
    _end_trial()
    raise
_end_trial()
