"""The alerts' loop. What reviews and what sends is in the heap only while it does."""

import asyncio

from micropython import const

from firmware.board import memory
from firmware.board.imports import temporary_imports

from .watch import Watch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.status import Status

    from ..turns import Turns

_CHECK_S = const(60)
_POLL_S = const(2)
_PATIENCE_MS = const(5000)
_LONGEST_PAUSE_S = const(1800)
_ROOM_TO_WORK = const(10_000)


async def run(status: "Status", turns: "Turns") -> None:
    network = status.network
    network.alerts = "idle"
    watch = Watch()
    check_at = send_at = pause_s = 0
    while True:
        await asyncio.sleep(_POLL_S)
        now, testing = status.clock.advance(), network.alerts == "testing"
        sending = testing or (watch.waiting and network.address and now >= send_at)
        if now < check_at and not sending:
            continue
        try:
            if not (await turns.take(watch, _PATIENCE_MS) and memory.has_room(_ROOM_TO_WORK)):
                continue
            if now >= check_at:
                check_at = now + _CHECK_S
                _review(status, watch)
            else:
                network.alerts = await _send(status, watch, testing)
                failed = network.alerts != "sent"
                pause_s = min(max(2 * pause_s, _CHECK_S), _LONGEST_PAUSE_S) if failed else 0
                send_at = now + pause_s
        finally:
            turns.end(watch)


def _review(status: "Status", watch: Watch) -> None:
    with temporary_imports():
        from .troubles import review
    review(status, watch)


async def _send(status: "Status", watch: Watch, test: bool) -> str:
    with temporary_imports():
        from .sender import send
    return await send(status, watch, test)
