"""Start the station, after installing an update or taking a failed one out again.

No update replaces this file, and it needs nothing of theirs. Each step can be repeated, so after a
power cut the next start carries on. firmware/net/web/routes/update.py describes the states.
"""

import os

import machine

_TRIAL_MS = 300_000
_STRANDED_MS = 600_000


def _exists(path: str) -> bool:
    try:
        return bool(os.stat(path))
    except OSError:
        return False


def _copy(source: str, target: str) -> None:
    # Not os.rename: a power cut in a rename between folders can make littlefs 2.11 hand out the
    # blocks of a neighbouring file as free.
    for end in range(1, len(target)):
        if target[end] == "/" and not _exists(target[:end]):
            os.mkdir(target[:end])
    with open(source, "rb") as original, open(target, "wb") as copy:
        while copy.write(original.read(1024)):
            pass


def _remove(path: str) -> None:
    """The file, and the folders that this leaves empty: one would hide a module of its name."""
    if _exists(path):
        os.remove(path)
    folder = path.rpartition("/")[0]
    if folder and not (_exists(folder) and os.listdir(folder)):
        _remove(folder)


def _advance(state: str, source: str, target: str, next_state: str) -> bool:
    """If the update is in `state`, move each of its files. An empty target discards them."""
    folder = "/update/" + state
    if not _exists(folder):
        return False
    with open(folder + "/paths.txt") as file:
        paths = file.read().split()
    for number, path in enumerate(paths):
        places = {"live": path, "new": f"{folder}/{number}.new", "old": f"{folder}/{number}.old"}
        if target and _exists(places[source]):
            _copy(places[source], places[target])
        _remove(places[source])
    os.rename(folder, "/update/" + next_state)
    return True


def _end_trial(_: object = None) -> None:
    if _exists("/update/trial"):
        machine.reset()


machine.WDT(timeout=_STRANDED_MS)  # an error from here on leaves the board at the prompt
_advance("trial", "live", "", "withdrawn")  # it had its one start, and was not confirmed
_advance("withdrawn", "old", "live", "failed")
_advance("ready", "live", "old", "cleared")
if _advance("cleared", "new", "live", "trial"):
    machine.Timer(0).init(mode=machine.Timer.ONE_SHOT, period=_TRIAL_MS, callback=_end_trial)
del _advance, _copy, _remove  # what stays here takes heap for good

try:
    from firmware import app

    app.run()
except Exception as error:
    try:
        with open("/update/trial/cause.txt", "w") as file:  # there is no such folder otherwise
            file.write(f"{type(error).__name__}: {error}")
    except OSError:
        pass
    _end_trial()
    raise
