"""A board whose firmware is stopped at MicroPython's prompt, for as long as a command needs it."""

import base64
import contextlib
import hashlib
import io
import json
import re
import struct
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mpremote.transport import TransportError

from dewpilot.errors import UserError
from dewpilot.setup.pinout import CHIP_NAMES
from dewpilot.usb import psram, requirements
from dewpilot.usb.interrupts import uninterrupted
from dewpilot.usb.link import Link

_SCRIPTS = Path(__file__).with_name("upy")
_CHUNK = 3072  # of a file, per call: its text must fit a fragmented heap
_SILENCE_S = 30  # the longest that a call may take without a word
# A Ctrl-C is lost while the chip boots, and a second one soon after would cut short the
# firmware's saving of its history: so try again, but not in haste.
_PROMPT_WAITS_S = (3, 3, 4)
_SOFT_RESET_WAIT_S = 3
_RESET_WAIT_S = 2
_MOST_INTERNAL_RAM = 1 << 20
_LOST = (TransportError, OSError, struct.error, ValueError)
# littlefs says 36, "name too long", when it has no room for a new file's name.
_FLASH_FULL = ("OSError: 28", "ENOSPC", "OSError: 36")


class BoardError(UserError):
    """An exception on the board. `cause` is the last line of its traceback."""

    def __init__(self, cause: str) -> None:
        self.cause = cause
        self.flash_full = cause.endswith(_FLASH_FULL)
        super().__init__(
            "the board's flash is full: delete files that aren't dewpilot's ('mpremote fs tree' "
            "lists them), or run 'dewpilot pull' and then 'dewpilot flash' to start afresh"
            if self.flash_full
            else f"the board reports '{cause}'; 'dewpilot deploy' repairs damaged firmware"
        )


class NoAnswerError(UserError):
    """A new board, one with other firmware, or one that hangs."""


def digest(content: bytes) -> str:
    """The same as upy/agent.py makes of a file."""
    return hashlib.sha256(content).hexdigest()[:16]


@contextlib.contextmanager
def stopped(link: Link) -> Iterator["Board"]:
    """Stop the firmware, and start it again however the block ends."""
    board = Board(link)
    try:
        board.stop()
        yield board
    finally:
        board.restart()


class Board:
    def __init__(self, link: Link) -> None:
        self.port = link.port
        self.micropython: tuple[int, ...] = ()
        self.chip: str | None = None  # None where MicroPython doesn't name it
        self.free_heap = 0
        self._machine = ""
        self._mpy = 0
        self._has_file_system = True
        self._transport = link.transport
        self._at_prompt = False

    def stop(self) -> None:
        self._reach_prompt()
        (facts,) = self.load("identify")
        self.micropython = tuple(facts["micropython"])
        self.free_heap = facts["free_heap"]
        self._machine, self._mpy = facts["machine"], facts["mpy"]
        if named := re.search(r" with (ESP32(?:-?[CHPS]\d+)?)", self._machine):
            self.chip = named[1].replace("-", "").lower()
        # A soft reset empties the heap and runs boot.py. That of another project may never end,
        # and MicroPython's unix port would exit.
        if self.chip and not self._enter(_SOFT_RESET_WAIT_S, soft_reset=True):
            self._reach_prompt()
        try:
            self.load("agent")
        except BoardError as error:  # another chip's watchdog, say, or a very old MicroPython
            raise UserError(self.unfit() or str(error)) from None
        self._has_file_system = self.call("room")[1] > 0

    def restart(self) -> None:
        """Written blind, so that it works from the middle of any exchange."""
        serial = self._transport.serial
        # If it is unplugged and still has power, the watchdog does this instead.
        with uninterrupted(), contextlib.suppress(OSError):
            if not self._at_prompt:
                serial.write(b"\r\x03")
                time.sleep(0.3)
                serial.read(serial.in_waiting)
            serial.write(b"\r\x01import machine; machine.reset()\x04")
            self._transport.read_until(1, b">OK", timeout_overall=_RESET_WAIT_S)

    def unfit(self) -> str | None:
        """Why the firmware can't run here, with the mend."""
        if " with " in self._machine and self.chip not in CHIP_NAMES:
            return f"this is a {self._machine}: dewpilot needs an ESP32, an ESP32-S3 or an ESP32-C3"
        if not requirements.runs_on(self.micropython) or self._mpy != requirements.MPY_FORMAT:
            return (
                f"the board has MicroPython {'.'.join(map(str, self.micropython))}; "
                f"{requirements.download(self.chip)}, and run 'dewpilot image' and "
                "'dewpilot flash' (--keep-data spares settings and history)"
            )
        if not self._has_file_system:
            return (
                "MicroPython finds no file system on the board: "
                "'dewpilot image' and 'dewpilot flash' make a new one"
            )
        return None

    def variant(self) -> str | None:
        """Return the official build's variant for PSRAM, if the board runs that."""
        return psram.VARIANTS.get(self.chip or "") if "SPIRAM" in self._machine else None

    def uses_psram(self) -> bool:
        return bool(self.call("ram_size") > _MOST_INTERNAL_RAM)

    def read_register(self, address: int) -> int:
        return int(self.call("read_register", address))

    def load(self, script: str) -> list[Any]:
        """Run a script of upy/ on the board. Its functions stay defined."""
        return self._run((_SCRIPTS / f"{script}.py").read_text(encoding="utf-8"))

    def call(self, function: str, *arguments: object) -> Any:
        return self._run(f"tell({function}(*{arguments!r}))")[0]

    def has_module(self, module: str) -> bool:
        """Return whether /firmware holds this module, compiled or as source."""
        return any(name.startswith(module + ".") for name in self.call("names", "/firmware"))

    def service(self, function: str, *arguments: object) -> Any:
        """Call a function of the firmware's service.py."""
        if not self.has_module("service"):
            raise UserError(
                "the board's firmware is release 1, or incomplete: run 'dewpilot deploy' first, "
                "which keeps the settings and the history"
            )
        self._run("from firmware.service import *")
        return self.call(function, *arguments)

    def collect(self, generator: str, *arguments: object) -> list[Any]:
        return self._run(f"for item in {generator}(*{arguments!r}): tell(item)")

    def call_each(self, calls: list[tuple[str, ...]]) -> None:
        """Functions with their arguments. Once sent, they all run, with or without the host."""
        with uninterrupted():  # each answers, as together they may outlast _SILENCE_S
            self._run(f"for call in {tuple(calls)!r}: tell(globals()[call[0]](*call[1:]))")

    def read(self, path: str) -> bytes | None:
        """A file's content, or None if there is no such file."""
        pieces = self.collect("read", path)
        if not pieces:
            return None
        with contextlib.suppress(ValueError):
            content = b"".join(map(base64.b64decode, pieces[:-1]))
            if digest(content) == pieces[-1]:
                return content
        raise self._garbled(path)

    def write(self, path: str, content: bytes) -> None:
        for start in range(0, len(content) or 1, _CHUNK):
            piece = base64.b64encode(content[start : start + _CHUNK])
            self.call("write", path, "ab" if start else "wb", piece)
        if self.call("digest", path) != digest(content):
            raise self._garbled(path)

    def _reach_prompt(self) -> None:
        if not any(self._enter(wait_s, soft_reset=False) for wait_s in _PROMPT_WAITS_S):
            raise NoAnswerError(
                f"no MicroPython answers on {self.port}: press the board's reset button and try "
                "again; a new board needs 'dewpilot install' first"
            )

    def _enter(self, wait_s: float, *, soft_reset: bool) -> bool:
        self._at_prompt = False
        try:
            with contextlib.redirect_stdout(io.StringIO()):  # mpremote prints what it got
                self._transport.enter_raw_repl(soft_reset=soft_reset, timeout_overall=wait_s)
            # An earlier try may have left a second prompt on the line: read past all of that.
            self._transport.serial.write(b"print('in', 'step')\x04")
            heard = self._transport.read_until(1, b"in step", timeout_overall=wait_s)
            self._transport.read_until(1, b"\x04\x04", timeout_overall=wait_s)
        except TransportError:
            return False
        except OSError:
            raise self._lost() from None
        return bool(heard.endswith(b"in step"))

    def _run(self, code: str) -> list[Any]:
        self._at_prompt = False
        try:
            output, traceback = self._transport.exec_raw(code, timeout=_SILENCE_S)
            answers = [json.loads(text) for text in re.findall(rb"(?m)^answer (.*)$", output)]
        except _LOST:
            raise self._lost() from None
        self._at_prompt = True
        if traceback:
            raise BoardError(traceback.decode(errors="replace").strip().splitlines()[-1])
        return answers

    def _lost(self) -> UserError:
        return UserError(
            f"lost the board on {self.port}: check the cable, close other programs that read "
            "the port, and run the command again"
        )

    def _garbled(self, path: str) -> UserError:
        return UserError(f"{path} was garbled on the way: try again, with another cable")
