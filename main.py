"""Start the station, after installing an update or taking a failed one out again.

No update replaces this file, and it needs nothing of theirs. It only renames, which is atomic, so
after a power cut the next start carries on. The states are in net/routes/update.py.
"""

import os

import machine

_TRIAL_MS = 300_000


def _exists(path: str) -> bool:
    try:
        return bool(os.stat(path))
    except OSError:
        return False


def _advance(state: str, version: str, put_in: bool, next_state: str) -> bool:
    """If the update is in `state`, put one version's files in place, or take them aside."""
    if not _exists("/update/" + state):
        return False
    with open(f"/update/{state}/paths.txt") as file:
        paths = file.read().split()
    for number, path in enumerate(paths):
        aside = f"/update/{state}/{number}.{version}"
        source, target = (aside, path) if put_in else (path, aside)
        if _exists(source):
            os.rename(source, target)
    os.rename("/update/" + state, "/update/" + next_state)
    return True


def _end_trial(_: object = None) -> None:
    if _exists("/update/trial"):
        machine.reset()


try:
    # After a power cut inside a rename, littlefs can overlook a neighbouring file until it is next
    # asked to write. Asking is enough.
    os.remove("/update/nothing")
except OSError:
    pass

_advance("trial", "new", False, "withdrawn")  # it had its one start, and was not confirmed
_advance("withdrawn", "old", True, "failed")
_advance("ready", "old", False, "cleared")
if _advance("cleared", "new", True, "trial"):
    machine.Timer(0).init(mode=machine.Timer.ONE_SHOT, period=_TRIAL_MS, callback=_end_trial)

try:
    from firmware import app

    app.run()
except Exception:
    _end_trial()
    raise
