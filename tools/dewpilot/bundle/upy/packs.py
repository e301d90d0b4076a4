"""Loads the units that the build step has packed together. It is linked into app.

Each file takes a whole block of flash, and an update needs room for a second firmware. So most
modules lie end to end in a few packs, which are mounted as a folder. MicroPython reads a .mpy
from the start until it is complete, so it never notices what follows.

Every unit is imported under one name, and then takes its own: an import keeps its path in the heap.
"""

import errno
import sys

import vfs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

_FOLDER = "/mpy"
_PIECE = 256  # no line of the index crosses from one to the next
_DIRECTORY = (0x4000, 0, 0, 0, 0, 0, 0, 0, 0, 0)
_FILE = (0x8000, 0, 0, 0, 0, 0, 0, 0, 0, 0)

_name = ""  # of the unit that is about to be opened


def load(key: "int | str") -> object:
    global _name
    name = key if isinstance(key, str) else "_" + str(key)
    if name not in sys.modules:
        _name = name
        try:
            import _  # type: ignore[import-not-found]  # noqa: F401
        except BaseException:
            sys.modules.pop(name, None)
            raise
    return sys.modules[name]


class _Packs:
    def mount(self, read_only: bool, make: bool) -> None:
        pass

    def umount(self) -> None:
        pass

    def ilistdir(self, path: str) -> "Iterator[object]":
        return iter(())

    def stat(self, path: str) -> "tuple[int, ...]":
        """It reads nothing: `import` would take any error here for a missing module."""
        if path == "/":
            return _DIRECTORY
        if path == "/_.mpy":
            return _FILE
        raise OSError(errno.ENOENT)

    def open(self, path: str, mode: str) -> object:
        unit = sys.modules[_name] = sys.modules.pop("_")
        unit.__name__ = _name
        wanted = b"/" + _name.encode() + b" "
        with open("/firmware/packs.txt", "rb") as file:
            while (index := file.read(_PIECE)) and wanted not in index:
                pass
        start = index.index(wanted)
        _, pack, offset = index[start : index.index(b"\n", start)].decode().split()
        module = open(f"/firmware/pack{pack}.bin", "rb")  # noqa: SIM115 (import closes it)
        module.seek(int(offset))
        return module


try:
    vfs.umount(_FOLDER)  # of an earlier import, from the prompt
except OSError:
    pass
vfs.mount(_Packs(), _FOLDER)
if _FOLDER not in sys.path:
    sys.path.insert(0, _FOLDER)
