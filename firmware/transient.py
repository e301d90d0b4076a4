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
    before = list(sys.modules)
    try:
        __import__(path)
        return sys.modules[path]
    except ImportError as error:  # how MicroPython tells of a flash that it can't read
        raise OSError(errno.EIO, str(error))
    finally:
        for name in [name for name in sys.modules if name not in before]:
            package, _, child = name.rpartition(".")
            if name.startswith(("firmware.", "humidity.")):
                del sys.modules[name]
                if package in before and hasattr(sys.modules[package], child):
                    delattr(sys.modules[package], child)
