"""Code that is in the heap only while it runs."""

import errno
import gc
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Container
    from typing import Any


class temporary_imports:
    """What is imported in this block stays in the heap only for as long as it is referred to.

        with temporary_imports():
            from .settings import store
        store.save(chosen)

    Put nothing but imports in the block. It raises OSError if the flash fails.
    """

    def __enter__(self) -> None:
        gc.collect()  # so that the module lands in the gaps, and not in the one large free piece
        self._before = tuple(sys.modules)

    def __exit__(self, _: object, error: "BaseException | None", __: object) -> None:
        forget_since(self._before)
        if isinstance(error, (ImportError, ValueError)):  # the file can't be read, or is no .mpy
            raise OSError(errno.EIO, str(error))


def import_temporarily(name: str) -> "Any":
    """The same for a page, route, group of settings or language, whose name is worked out."""
    with temporary_imports():
        __import__(name)
        return sys.modules[name]


def drop_start_up_code() -> None:
    """The build step lists, in each module, the functions that only startup.build() leads to."""
    for module in sys.modules.values():
        functions = getattr(module, "START_UP", None)
        while functions:
            owner, name = functions.pop()
            delattr(owner or module, name)


def dismantle(name: str) -> None:
    """Of a module that nothing will run again. A stale pointer on the stack would keep it whole."""
    contents = sys.modules[name].__dict__
    for owner in contents.values():
        if isinstance(owner, type) and owner.__module__ == name:
            for member in list(owner.__dict__):
                if not member.startswith("__"):
                    delattr(owner, member)
    contents.clear()


def forget_since(before: "Container[str]") -> None:
    """Undo the imports of the modules that are not in `before`."""
    while name := _newcomer(before):  # one by one, as there may be no heap for a list
        del sys.modules[name]
        package, _, child = name.rpartition(".")
        if package in before and hasattr(sys.modules[package], child):
            delattr(sys.modules[package], child)


def _newcomer(before: "Container[str]") -> "str | None":
    for name in sys.modules:
        if name not in before:
            return name
    return None
