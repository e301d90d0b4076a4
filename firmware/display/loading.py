"""Imports that cost heap only while their result is held."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def borrow(name: str) -> "Any":
    """Import a module of this package; then forget it, and the fonts and formulas it brought."""
    path = "firmware.display." + name
    before = list(sys.modules)
    __import__(path)
    module = sys.modules[path]
    for new in [new for new in sys.modules if new not in before]:
        if new.startswith(("firmware.display.", "humidity.")):
            package, _, child = new.rpartition(".")
            del sys.modules[new]
            if package in before:
                delattr(sys.modules[package], child)
    return module
