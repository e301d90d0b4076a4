"""Requests and MQTT's jobs take turns, as two at once can take more heap than there is."""

import asyncio

from micropython import const

from firmware.board import memory

_ROOM_TO_SHARE = const(26_000)  # for the largest job
_ROOM_FOR_SMALL_JOB = const(11_000)
_POLL_MS = const(100)
_MOST_POLLS = const(10)


async def wait_for_room(size: int = _ROOM_FOR_SMALL_JOB) -> None:
    """Small jobs take no turn, and a plug doesn't wait for one. After a while, try anyway."""
    for _ in range(_MOST_POLLS):
        if memory.has_room(size):
            return
        await asyncio.sleep_ms(5 * _POLL_MS)


class Turns:
    def __init__(self) -> None:
        self._working: list[object] = []

    async def take(self, worker: object, patience_ms: int, room: int = 0) -> bool:
        """False if the turn, and that much heap, have not come. Call end() anyway."""
        for waited_ms in range(0, patience_ms, _POLL_MS):
            if self._working:
                go = not waited_ms and memory.has_room(_ROOM_TO_SHARE)
            else:
                go = memory.has_room(room)
            if go:
                self._working.append(worker)
                return True
            await asyncio.sleep_ms(_POLL_MS)
        return False

    def are_free(self) -> bool:
        return not self._working

    def end(self, worker: object) -> None:
        if worker in self._working:
            self._working.remove(worker)
