"""Update a board again and again, cutting the power at each write in turn.

main.py and the update's routes are the real ones, on MicroPython's littlefs. The application is a
stand-in that notes which version's files it finds. Prints each run's versions as JSON.
"""

import asyncio
import io
import json
import os
import sys

import vfs

from firmware.net.web.routes import update

BLOCK, BLOCKS = 4096, 128


class Stop(BaseException):
    """A power cut or a reset."""


class Flash:
    def __init__(self, content, cuts):
        self.content, self.cuts, self.writes = content, cuts, 0


class Mount:
    """The flash during one boot. The write at which the power fails is left half done."""

    def __init__(self, flash):
        self.flash, self.alive = flash, True

    def readblocks(self, block, buffer, offset=0):
        if not self.alive:  # the collector is closing a file
            return -5
        start = block * BLOCK + offset
        buffer[:] = memoryview(self.flash.content)[start : start + len(buffer)]

    def writeblocks(self, block, data, offset=0):
        if not self.alive:
            return -5
        self.flash.writes += 1
        self.alive = self.flash.writes not in self.flash.cuts
        start, size = block * BLOCK + offset, len(data) if self.alive else len(data) // 2
        self.flash.content[start : start + size] = data[:size]
        if not self.alive:
            raise Stop

    def ioctl(self, operation, block):
        if operation == 6:
            return self.writeblocks(block, b"\xff" * BLOCK) or 0
        return {4: BLOCKS, 5: BLOCK}.get(operation, 0)


class Board:
    """Stands in for `machine`, the application, the site and the request, all at once."""

    ONE_SHOT = 0
    samples, crashed_with = 1, ""

    def __init__(self, case):
        self.case, self.versions, self.sent = case, [], False
        self.status = self.commands = self.clock = self.Timer = self
        self.content_length, self.headers = len(case["archive"]), {"x-sha256": case["hash"]}
        self._archive = io.BytesIO(case["archive"].encode())

    def __call__(self, *_, **__):
        return self

    init = log = allow = WDT = __call__

    def advance(self):
        return 60

    def reset(self):
        raise Stop

    restart = reset

    async def read(self, size):
        return self._archive.read(size)

    def run(self):
        found = files("/firmware", files("/lib", {}))
        version = (
            "old" if found == self.case["old"] else "new" if found == self.case["new"] else "?"
        )
        self.versions.append(version)
        asyncio.new_event_loop()
        self.updating = asyncio.Lock()
        asyncio.run(self._serve(version))

    async def _serve(self, version):
        await update.tidy(self)
        if not self.sent:
            self.sent = True
            await update.receive(self, self)
        if (await update.status(self, self))["state"] == "trial":
            if not self.case["healthy"]:
                raise ValueError("the new version fails")
            await update.confirm(self, self)


def files(folder, found):
    for name, kind, *_ in os.ilistdir(folder):
        path = f"{folder}/{name}"
        if kind == 0x4000:
            found[path[1:]] = None
            files(path, found)
        else:
            with open(path) as file:
                found[path[1:]] = file.read()
    return found


def run_to_rest(flash, case, main):
    board = sys.modules["machine"] = sys.modules["firmware"].app = Board(case)
    for _ in range(8):
        mount = Mount(flash)
        vfs.umount("/")
        vfs.mount(vfs.VfsLfs2(mount, mtime=False), "/")
        try:
            exec(main, {})
            return board.versions + os.listdir("/")
        except Stop:
            mount.alive = False
        except OSError:
            if mount.alive:  # else it is the dying program that finds the flash gone
                raise
    raise RuntimeError("the board never comes to rest")


def cut_everywhere(folder):
    with open(folder + "/case.json") as file:
        case = json.load(file)
    with open(folder + "/flash.bin", "rb") as file:
        image = file.read()
    with open(case["main"]) as file:
        main = compile(file.read(), "main.py", "exec")
    whole = Flash(bytearray(image), ())
    print(json.dumps(run_to_rest(whole, case, main)))
    for write in range(1, whole.writes + 1):
        # The second cut falls into the recovery from the first.
        for cuts in ((write,), (write, write + 1 + write % 7)):
            whole.content[:] = image
            print(json.dumps(run_to_rest(Flash(whole.content, cuts), case, main)))


cut_everywhere(sys.argv[1])
