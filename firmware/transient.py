"""Imports that cost heap only while their result is held: for code that seldom runs."""

import errno
import gc
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def borrow(path: str) -> "Any":
    """Import a module by its full name; then forget it, and all that it brought in with it.

    Raises OSError if the flash fails.
    """
    gc.collect()  # so that the module lands in the gaps, and not in the one large free piece
    before = set(sys.modules)
    try:
        __import__(path)
        return sys.modules[path]
    except (ImportError, ValueError) as error:  # MicroPython can't read the file, or it is no .mpy
        raise OSError(errno.EIO, str(error))
    finally:
        forget_since(before, ("firmware.", "humidity."))


def forget_since(before: "set[str]", prefixes: "tuple[str, ...]" = ("",)) -> None:
    """Undo the imports of the modules that are not in `before`, and whose names start so."""
    while name := _newcomer(before, prefixes):  # one by one, as there may be no heap for a list
        del sys.modules[name]
        package, _, child = name.rpartition(".")
        if package in before and hasattr(sys.modules[package], child):
            delattr(sys.modules[package], child)


def _newcomer(before: "set[str]", prefixes: "tuple[str, ...]") -> "str | None":
    for name in sys.modules:
        if name not in before and name.startswith(prefixes):
            return name
    return None
