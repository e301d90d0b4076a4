"""Keeps the network's parts running, as far as memory holds them beside the fan.

A fault restarts only its own part. When memory is short, the least important part is shed, and
tried again later.
"""

import asyncio
import gc
import sys

from micropython import const

from firmware.board import memory
from firmware.board.crash import print_traceback
from firmware.board.imports import forget_since

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable
    from typing import Any

    from firmware.commands import Commands
    from firmware.status import Status

    from .turns import Turns

    Job = Callable[[], Awaitable[object]]

_RETRY_S = const(10)
_SETTLE_MS = const(100)
_CHECK_S = const(2)
_ROOM_TO_LOAD = const(18_000)  # less is not worth a try: a load that is undone leaves its names
_ROOM_TO_RUN = const(16_000)  # between two jobs: with less, the largest would wait for ever
_LEAST_ROOM = const(6000)  # for the control loop beside a small job
_SYSTEM_NEEDS = const(3000)  # for Wi-Fi to receive anything
_SHORT_CHECKS = const(10)  # in a row: a large request is over by then
_FIRST_REST_S = const(600)
_LONGEST_REST_S = const(86_400)
_LEAST_RUN_S = const(3600)  # before a restart of the board, so that the fan hardly notices


class Part:
    """`key` names it in the status, and `name` in events. load() imports it, and gives its job."""

    def __init__(self, key: str, name: str, load: "Callable[[], Job]") -> None:
        self.key = key
        self.name = name
        self.load = load
        self.task: Any = None
        self.modules_before: tuple[str, ...] = ()


class Supervisor:
    def __init__(self, status: "Status", commands: "Commands", turns: "Turns") -> None:
        self._turns = turns
        self._clock = status.clock
        self._off = status.network.off
        self._commands = commands
        self._rest_s = _FIRST_REST_S
        self._retry_at = 0

    def start(self, name: str, job: "Job") -> "Any":
        return asyncio.create_task(self._persist(name, job))

    async def keep(self, parts: "list[Part]") -> None:
        """For ever. The most important part comes first."""
        short = 0
        while True:
            if self._clock.advance() >= self._retry_at and not short:
                for part in parts:
                    if not part.task:
                        await self.add(part)
            await asyncio.sleep(_CHECK_S)
            short = short + 1 if self._is_short() else 0
            if short >= _SHORT_CHECKS:
                running = [part for part in parts if part.task]
                if running:
                    await self._shed(running[-1])
                    short = 1
                elif self._clock.uptime >= _LEAST_RUN_S:  # the heap has grown, and won't shrink
                    self._commands.log("network", "the board restarts, to free its memory")
                    self._commands.restart()
                    return

    async def add(self, part: Part) -> bool:
        """False if it has to stay off."""
        await asyncio.sleep_ms(_SETTLE_MS)  # the part before takes its heap, and a step may run
        part.modules_before = tuple(sys.modules)
        try:
            if not memory.has_room(_ROOM_TO_LOAD):
                raise MemoryError
            memory.collect_for_loading()
            job = part.load()
            if _is_dire():
                raise MemoryError
        except (MemoryError, ImportError, ValueError, OSError) as error:
            self._mark_off(part, error)
            return False
        finally:
            memory.collect_for_running()
        part.task = self.start(part.name, job)
        if part.key in self._off:
            self._off.remove(part.key)
            self._commands.log("network", part.name + " is on again")
        return True

    def _is_short(self) -> bool:
        return _is_dire() or (self._turns.are_free() and not memory.has_room(_ROOM_TO_RUN))

    async def _shed(self, part: Part) -> None:
        part.task.cancel()
        part.task = None
        await asyncio.sleep_ms(_SETTLE_MS)  # it closes its sockets
        self._mark_off(part, MemoryError())

    def _mark_off(self, part: Part, error: Exception) -> None:
        forget_since(part.modules_before)
        gc.collect()
        self._retry_at = self._clock.advance() + self._rest_s
        self._rest_s = min(2 * self._rest_s, _LONGEST_REST_S)
        if part.key not in self._off:
            self._off.append(part.key)
            cause = "too little memory" if isinstance(error, MemoryError) else error
            self._commands.log("network", f"{part.name} is off: {cause}")

    async def _persist(self, name: str, job: "Job") -> None:
        reported = False
        while True:
            try:
                await job()
                return
            except Exception as error:
                gc.collect()
                print_traceback(error)
                if not reported:  # once, or a lasting fault would push every other event out
                    self._commands.log("network", f"{name}: {type(error).__name__}")
                    reported = True
            await asyncio.sleep(_RETRY_S)


def _is_dire() -> bool:
    return not memory.has_room(_LEAST_ROOM) or memory.system_free() < _SYSTEM_NEEDS
