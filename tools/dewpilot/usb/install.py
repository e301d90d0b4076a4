"""Bring a board's files up to date, so that a cable may be pulled at any point.

New files are copied into a folder aside and verified, while the old firmware stays whole. One
command then swaps them in, with main.py gone meanwhile: a mix of two versions never runs, and
boot.py, which is only ever replaced atomically, holds the relay off. Where the flash has no room
for two versions, main.py goes first and the files are replaced one by one.
"""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from tqdm import tqdm

from dewpilot import bundle
from dewpilot.errors import UserError
from dewpilot.usb.board import Board, BoardError, digest
from dewpilot.usb.interrupts import uninterrupted
from dewpilot.usb.layout import BLOCK

_STAGING = "/deploy"
_WIFI_STAGING = "/update"
_MAIN = "/main.py"
_BOOT = "/boot.py"
_MICRODOT = "/lib/microdot.mpy"  # Beside /firmware/net/page, it is that of release 1.
_SPARE_BLOCKS = 32  # for folders, and for the copy that littlefs makes as it appends

Files = dict[str, bytes]  # by absolute path on the board


@dataclass(frozen=True)
class Plan:
    changed: Files
    stale: list[str]  # of an earlier release
    foreign: dict[str, str]  # someone else's, and in the way: the name under which it is kept

    def __bool__(self) -> bool:
        return bool(self.changed or self.stale or self.foreign)


def firmware_files() -> Files:
    return {f"/{path}": content for path, content in bundle.device_files().items()}


def plan(board: Board, files: Files) -> Plan:
    packages = {path.split("/")[2] for path in files if path.startswith("/lib/")}
    ours = ["/firmware", *(f"/lib/{package}" for package in sorted(packages))]
    present = dict(board.collect("inventory", [_BOOT, _MAIN, *ours]))
    changed = {path: data for path, data in files.items() if present.get(path) != digest(data)}
    had_dewpilot = any(path.startswith("/firmware/app.") for path in present)
    stale: list[str] = []
    foreign = _shadows(board, packages)
    for stray, inside in _strays(present, files):
        if stray.startswith("/lib/"):
            if stray.removesuffix(".py") + ".mpy" in files:  # It would shadow that module.
                foreign.append(stray)
        elif had_dewpilot and all(map(bundle.is_replaceable, inside)):
            stale.append(stray)
        else:
            foreign.append(stray)
    if not had_dewpilot:
        foreign += [path for path in (_BOOT, _MAIN) if path in present and path in changed]
    if "/firmware/net/page" in present and board.call("kind", _MICRODOT):
        stale.append(_MICRODOT)
    return Plan(changed, stale, {path: backup_name(board, path) for path in foreign})


def _strays(present: dict[str, str | None], files: Files) -> Iterator[tuple[str, list[str]]]:
    """Yield each file or whole folder that is neither of this release nor a backup, and its files.

    `present` has each file's digest, and None for a folder.
    """
    folders = {path[:end] for path in files for end, sign in enumerate(path) if sign == "/"}
    strays = [path for path in present if path not in (files if present[path] else folders)]
    for stray in strays:
        if ".bak" not in stray and stray.rpartition("/")[0] not in strays:
            inside = [path for path in strays if f"{path}/".startswith(f"{stray}/")]
            yield stray, [path for path in inside if present[path]]


def backup_name(board: Board, path: str) -> str:
    """Return NAME.bak, or with a number if an earlier backup has that."""
    names = (f"{path}.bak{number if number > 1 else ''}" for number in itertools.count(1))
    return next(name for name in names if not board.call("kind", name))


def install(board: Board, files: Files, settings_files: Files) -> Plan:
    """Returns what it took. The settings files, if any, go first."""
    try:
        return _install(board, files, settings_files)
    except BoardError as error:
        if error.flash_full:
            board.call("remove", _STAGING)
        raise


def _install(board: Board, files: Files, settings_files: Files) -> Plan:
    if board.call("kind", _WIFI_STAGING):  # renamed first, as main.py might roll back to half of it
        board.call_each([("move", _WIFI_STAGING, _staged("/old")), ("remove", _staged("/old"))])
    todo = plan(board, files)
    set_aside = [("move", path, backup) for path, backup in todo.foreign.items()]
    changed = dict(todo.changed)
    if settings_files:
        # Only with these does the board know its relay's pin and off level.
        first = settings_files | {_BOOT: changed.pop(_BOOT, files[_BOOT])}
        _stage(board, first)
        board.call_each([*set_aside, *_moves(first), ("secure_relays",)])
        set_aside = []
    if todo:
        changed.pop(_MAIN, None)
        changed[_MAIN] = files[_MAIN]
        clearing = [*set_aside, *(("remove", path) for path in (_MAIN, *todo.stale))]
        if _fits_aside(board, changed):
            _stage(board, changed)
            board.call_each([*clearing, *_moves(changed)])
        else:
            _replace_one_by_one(board, changed, clearing)
        if plan(board, files):
            raise UserError("the files on the board differ from those sent: deploy again")
    board.call("remove", _STAGING)
    return todo


def _shadows(board: Board, packages: set[str]) -> list[str]:
    """MicroPython looks in / before /lib, and takes a folder before a .py before a .mpy."""
    modules = {package.removesuffix(".mpy") for package in packages}
    in_root = {module + suffix for module in modules for suffix in ("", ".py", ".mpy")}
    in_lib = {module + suffix for module in modules - packages for suffix in ("", ".py")}
    return [
        f"{folder}/{name}"
        for folder, rivals in (("", in_root), ("/lib", in_lib))
        for name in board.call("names", folder or "/")
        if name in rivals
    ]


def _not_staged(board: Board, files: Files) -> Files:
    """What an interrupted deploy hasn't copied already."""
    there = dict(board.collect("inventory", [_STAGING]))
    return {path: data for path, data in files.items() if there.get(_staged(path)) != digest(data)}


def _fits_aside(board: Board, files: Files) -> bool:
    blocks = sum(len(content) // BLOCK + 1 for content in _not_staged(board, files).values())
    free, _ = board.call("room")
    return bool((blocks + _SPARE_BLOCKS) * BLOCK <= free)


def _stage(board: Board, files: Files) -> None:
    for path, content in _with_progress(_not_staged(board, files)):
        board.write(_staged(path), content)


def _replace_one_by_one(board: Board, files: Files, clearing: list[tuple[str, ...]]) -> None:
    """The board has no firmware from the first file to the last, so Ctrl-C has to wait."""
    board.call("remove", _STAGING)
    with uninterrupted():
        for path, content in _with_progress(files):
            board.write(_staged(path), content)
            board.call_each([*clearing, ("move", _staged(path), path)])
            clearing = []


def _with_progress(files: Files) -> Iterable[tuple[str, bytes]]:
    return tqdm(files.items(), unit="file", leave=False, disable=None)


def _moves(files: Files) -> list[tuple[str, ...]]:
    return [("move", _staged(path), path) for path in files]


def _staged(path: str) -> str:
    return f"{_STAGING}/{path[1:].replace('/', '+')}"
