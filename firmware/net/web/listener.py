"""Waits for visitors. If heap is scarce, the code that serves them stays only while they do.

Not asyncio's own server, which accepts whoever comes, until Wi-Fi has no memory left.
"""

import asyncio
import socket
import sys

from micropython import const

from firmware.board import memory
from firmware.board.imports import dismantle, forget_since

from .site import Site

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.commands import Commands
    from firmware.status import Status

    from ..turns import Turns
    from .server import Server

_BACKLOG = const(3)
_SYSTEM_TO_ACCEPT = const(15_000)  # a connection takes 4 to 7 kB, and Wi-Fi needs the rest
_ROOM_TO_LOAD = const(14_000)
_ROOM_TO_KEEP_SERVER = const(30_000)
_WAIT_MS = const(20)
_IDLE_MS = const(200)  # a page asks for its files one after the other
_CHECK_MS = const(5000)


def _is_scarce() -> bool:
    return not memory.has_room(_ROOM_TO_KEEP_SERVER)


class Listener:
    def __init__(
        self, status: "Status", commands: "Commands", turns: "Turns", setup_key: "str | None"
    ) -> None:
        self._site = Site(status, commands, setup_key)
        self._turns = turns
        self._server: Server | None = None
        self._modules: set[str] = set()
        self._load()  # so that a server that can't be had is known at once

    async def run(self) -> None:
        """For ever."""
        listener = socket.socket()
        try:
            await self._tidy()
            listener.setblocking(False)
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            listener.bind(socket.getaddrinfo("0.0.0.0", 80)[0][-1])
            listener.listen(_BACKLOG)
            knocking = asyncio.StreamReader(listener)
            while True:
                if await self._visitor(knocking):
                    self._admit(listener)
                    await asyncio.sleep_ms(_WAIT_MS)
        finally:
            listener.close()
            self._let_go()

    async def _visitor(self, knocking: asyncio.StreamReader) -> bool:
        """Wait for one. False if the wait has only served to let the server go."""
        if not self._server:
            await knocking.read(0)
            return True
        try:
            await asyncio.wait_for_ms(knocking.read(0), _IDLE_MS if _is_scarce() else _CHECK_MS)
        except asyncio.TimeoutError:
            if self._server.is_idle() and _is_scarce():
                self._let_go()
            return False
        return True

    def _admit(self, listener: socket.socket) -> None:
        """One who finds no room waits in the backlog."""
        if self._server and self._server.clients and memory.system_free() < _SYSTEM_TO_ACCEPT:
            return
        if self._server or memory.has_room(_ROOM_TO_LOAD):
            server = self._server or self._load()
            try:
                server.admit(listener.accept()[0])
            except OSError:  # it has gone again, or no socket is free
                pass

    async def _tidy(self) -> None:
        if not self._server:
            self._load()
        from .router import tidy_update

        await tidy_update(self._site)

    def _load(self) -> "Server":
        if _is_scarce():
            memory.collect_for_loading()
        before = set(sys.modules)
        from .router import server_for

        self._modules = set(sys.modules) - before
        self._server = server_for(self._site, self._turns)
        return self._server

    def _let_go(self) -> None:
        if self._server and not self._server.clients:
            for name in self._modules:
                dismantle(name)
        forget_since(set(sys.modules) - self._modules)
        self._server, self._modules = None, set()
        memory.collect_for_running()
