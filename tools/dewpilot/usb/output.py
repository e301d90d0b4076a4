"""The files that the board commands write on this computer."""

import os
import shlex
import subprocess
from pathlib import Path

from dewpilot.errors import UserError


def check_place(path: Path) -> None:
    """Before any question is asked, or a board is touched."""
    if path.is_dir():
        raise UserError(f"{path} is a folder: name a file")
    if str(path) == "-":
        raise UserError("this command writes to a file, not to -: name one")
    if not path.parent.is_dir():
        raise UserError(f"there is no folder {path.parent}: make it, or name another file")


def as_typed(path: Path) -> str:
    """For a command that the user is to copy."""
    return subprocess.list2cmdline([path]) if os.name == "nt" else shlex.quote(str(path))


def write_private(path: Path, content: bytes) -> None:
    """Whole or not at all, and only for its owner's eyes: it may hold the Wi-Fi password."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with open(draft, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(content)
        draft.replace(path)
    except OSError as error:
        raise UserError(f"{path} can't be written: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
