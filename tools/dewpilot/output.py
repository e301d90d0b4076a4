"""The files that commands write on this computer."""

import os
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from dewpilot.errors import UserError
from dewpilot.usb.interrupts import interrupted_once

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
def replacing(path: Path, mode: int = 0o666) -> Iterator[IO[bytes]]:
    """A draft that takes the place of `path` if all goes well.

    It has no name while it is written, so that not even a killed command leaves it behind.
    """
    if path.exists() and not path.is_file():  # a pipe or a device
        with open(path, "wb") as file:
            yield file
        return
    target = path.resolve()
    try:
        draft = tempfile.TemporaryFile(dir=target.parent)  # noqa: SIM115
    except OSError as error:
        raise UserError(f"can't write {path}: {error.strerror}") from error
    named = target.with_name(f".{target.name}.{os.getpid()}.part")
    with draft:
        yield draft
        draft.seek(0)
        with interrupted_once():
            try:
                named.touch(mode)
                with open(named, "wb") as file:
                    shutil.copyfileobj(draft, file)
                named.replace(target)
            except PermissionError as error:  # on Windows, a spreadsheet locks what it shows
                raise UserError(
                    f"can't replace {path} ({error.strerror}): close the program that has it open"
                ) from error
            finally:
                named.unlink(missing_ok=True)


def write_private(path: Path, content: bytes) -> None:
    """Whole or not at all, and only for its owner's eyes: it may hold the Wi-Fi password."""
    with replacing(path, 0o600) as draft:
        draft.write(content)
