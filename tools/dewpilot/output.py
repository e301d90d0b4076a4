"""The files that commands write on this computer."""

import os
import shlex
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dewpilot.errors import UserError

PICTURE_FORMATS = (".png", ".svg", ".pdf")


def check_place(path: Path) -> None:
    """Before any question is asked, a board is touched, or a long run begins."""
    if path.is_dir():
        raise UserError(f"{path} is a folder: name a file")
    if str(path) == "-":
        raise UserError("this command writes to a file, not to -: name one")
    if not path.parent.is_dir():
        raise UserError(f"there is no folder {path.parent}: make it, or name another file")


def check_picture_path(path: str | Path) -> None:
    if Path(path).suffix.lower() not in PICTURE_FORMATS:
        raise UserError(f"can't draw into {path}: end its name in {', '.join(PICTURE_FORMATS)}")
    check_place(Path(path))


def as_typed(path: Path) -> str:
    """For a command that the user is to copy."""
    return subprocess.list2cmdline([path]) if os.name == "nt" else shlex.quote(str(path))


@contextmanager
def replacing(path: Path, mode: int = 0o666) -> Iterator[Path]:
    """A draft that takes the place of `path` if all goes well."""
    if path.exists() and not path.is_file():  # a pipe or a device
        yield path
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        draft.touch(mode)
    except OSError as error:
        raise UserError(f"can't write {path}: {error.strerror}") from error
    try:
        yield draft
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_private(path: Path, content: bytes) -> None:
    """Whole or not at all, and only for its owner's eyes: it may hold the Wi-Fi password."""
    with replacing(path, 0o600) as draft:
        draft.write_bytes(content)
