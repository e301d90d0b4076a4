"""Requests and MQTT's jobs take turns, as two at once can take more heap than there is."""

import asyncio

from micropython import const

from firmware.board import memory

_ROOM_TO_SHARE = const(26_000)  # for the largest job
_POLL_MS = const(50)


class Turns:
    def __init__(self) -> None:
        self._working: list[object] = []

    async def take(self, worker: object, patience_ms: int) -> bool:
        """False if the turn has not come in that time. Call end() in either case."""
        share = bool(self._working) and memory.has_room(_ROOM_TO_SHARE)
        for _ in range(patience_ms // _POLL_MS):
            if share or not self._working:
                self._working.append(worker)
                return True
            await asyncio.sleep_ms(_POLL_MS)
        return False

    def end(self, worker: object) -> None:
        if worker in self._working:
            self._working.remove(worker)
