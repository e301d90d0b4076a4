"""The heap: when it is collected, and code that is in it only while it runs."""

import errno
import gc
import sys

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_COLLECT_WHILE_LOADING = const(2048)  # bytes: else what stays lies strewn among the garbage
_COLLECT_WHILE_RUNNING = const(4096)


def collect_for_loading() -> None:
    gc.threshold(_COLLECT_WHILE_LOADING)


def collect_for_running() -> None:
    gc.collect()
    gc.threshold(max(_COLLECT_WHILE_RUNNING, gc.mem_free() // 4))


class temporary_imports:
    """What is imported in this block stays in the heap only for as long as it is referred to.

        with temporary_imports():
            from .settings import store
        store.save(chosen)

    Put nothing but imports in the block. It raises OSError if the flash fails.
    """

    def __enter__(self) -> None:
        gc.collect()  # so that the module lands in the gaps, and not in the one large free piece
        self._before = set(sys.modules)

    def __exit__(self, _: object, error: "BaseException | None", __: object) -> None:
        forget_since(self._before, ("firmware.", "humidity."))
        if isinstance(error, (ImportError, ValueError)):  # the file can't be read, or is no .mpy
            raise OSError(errno.EIO, str(error))


def import_temporarily(name: str) -> "Any":
    """The same for a page, route, group of settings or language, whose name is worked out."""
    with temporary_imports():
        __import__(name)
        return sys.modules[name]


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
