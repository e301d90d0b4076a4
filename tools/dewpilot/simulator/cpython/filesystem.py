"""`open` and `os` for the firmware on CPython: real littlefs on the simulated flash."""

import errno
from collections.abc import Callable, Iterator
from typing import Any, Self, TypeVar

from littlefs import LittleFSError, lfs

from dewpilot.bundle import LITTLEFS
from dewpilot.simulator.world.board import Board
from dewpilot.simulator.world.flash import BLOCK, Flash

Result = TypeVar("Result")

_DIRECTORY, _FILE = 0x4000, 0x8000
_FLAGS = {
    "r": 0x001,
    "w": 0x502,
    "a": 0x902,
    "x": 0x302,
}  # littlefs's LFS_O_*, as MicroPython sets them


class _Blocks:
    """The flash as littlefs-python wants it."""

    def __init__(self, flash: Flash) -> None:
        self._flash = flash

    def read(self, _: object, block: int, offset: int, size: int) -> bytearray:
        buffer = bytearray(size)
        self._flash.readblocks(block, buffer, offset)
        return buffer

    def prog(self, _: object, block: int, offset: int, data: bytes) -> int:
        return self._flash.writeblocks(block, data, offset)

    def erase(self, _: object, block: int) -> int:
        return self._flash.ioctl(6, block)

    def sync(self, _: object) -> int:
        return 0


class FileSystem:
    """Stands in for the `os` module."""

    sep = "/"

    def __init__(self, board: Board, flash: Flash) -> None:
        self._board = board
        self._flash = flash
        self.urandom = board.urandom
        self._config = lfs.LFSConfig(_Blocks(flash), block_count=flash.blocks, **LITTLEFS)
        self.mount()

    def mount(self) -> None:
        """Forget all that was open or cached, as a reset does."""
        self.volume = lfs.LFSFilesystem()
        self._open: list[lfs.LFSFile] = []  # littlefs points into these until they are closed
        lfs.mount(self.volume, self._config)

    @property
    def failing(self) -> bool:
        return self._flash.broken

    def call(self, function: Callable[..., Result], *arguments: object) -> Result:
        self._board.check_running()
        if self._flash.broken:
            raise OSError(errno.EIO, "EIO")
        try:
            return function(self.volume, *arguments)
        except LittleFSError as error:
            self._board.check_running()
            raise OSError(-error.code, error.name) from None

    def open(self, path: str, mode: str = "r") -> "File":
        handle = self.call(lfs.file_open, path, _FLAGS[mode[0]] | (3 if "+" in mode else 0))
        self._open.append(handle)
        return File(self, handle, "b" in mode)

    def close(self, handle: lfs.LFSFile) -> None:
        if handle in self._open:
            self._board.check_running()
            try:
                lfs.file_close(self.volume, handle)
            except LittleFSError as error:
                self._board.check_running()
                raise OSError(-error.code, error.name) from None
            finally:
                self._open.remove(handle)

    def ilistdir(self, path: str = "/") -> Iterator[tuple[str, int, int, int]]:
        folder = self.call(lfs.dir_open, path or "/")
        try:
            entries = list(iter(lambda: self.call(lfs.dir_read, folder), None))
        finally:
            lfs.dir_close(self.volume, folder)
        return ((e.name, _mode(e), 0, e.size) for e in entries if e.name not in (".", ".."))

    def listdir(self, path: str = "/") -> list[str]:
        return [entry[0] for entry in self.ilistdir(path)]

    def stat(self, path: str) -> tuple[int, ...]:
        entry = self.call(lfs.stat, path)
        return (_mode(entry), 0, 0, 0, 0, 0, entry.size, 0, 0, 0)

    def statvfs(self, path: str) -> tuple[int, ...]:
        free = self._flash.blocks - self.call(lfs.fs_size)
        return (BLOCK, BLOCK, self._flash.blocks, free, free, 0, 0, 0, 0, 255)

    def mkdir(self, path: str) -> None:
        self.call(lfs.mkdir, path)

    def remove(self, path: str) -> None:
        self.call(lfs.remove, path)

    rmdir = remove

    def rename(self, old: str, new: str) -> None:
        self.call(lfs.rename, old, new)


def _mode(entry: lfs.LFSStat) -> int:
    return _DIRECTORY if entry.type == lfs.LFSStat.TYPE_DIR else _FILE


class File:
    def __init__(self, system: FileSystem, handle: lfs.LFSFile, binary: bool) -> None:
        self._system = system
        self._handle = handle
        self._binary = binary

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __iter__(self) -> Iterator[Any]:
        return iter(self.readline, b"" if self._binary else "")

    def close(self) -> None:
        self._system.close(self._handle)

    def flush(self) -> None:
        self._system.call(lfs.file_sync, self._handle)

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._system.call(lfs.file_seek, self._handle, offset, whence)

    def tell(self) -> int:
        return self.seek(0, 1)

    def write(self, data: str | bytes) -> int:
        content = data.encode() if isinstance(data, str) else bytes(data)
        return self._system.call(lfs.file_write, self._handle, content)

    def read(self, count: int = -1) -> Any:
        return self._as_opened(self._read(count))

    def readinto(self, buffer: bytearray) -> int:
        content = self._read(len(buffer))
        buffer[: len(content)] = content
        return len(content)

    def readline(self) -> Any:
        start, line = self.tell(), b""
        while b"\n" not in line and (more := self._read(128)):
            line += more
        line = b"".join(line.partition(b"\n")[:2])
        self.seek(start + len(line))
        return self._as_opened(line)

    def _read(self, count: int) -> bytes:
        count = self._system.call(lfs.file_size, self._handle) if count < 0 else count
        return self._system.call(lfs.file_read, self._handle, count)

    def _as_opened(self, content: bytes) -> bytes | str:
        return content if self._binary else content.decode()
