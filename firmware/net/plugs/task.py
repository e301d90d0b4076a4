"""A plug's loop. If heap is scarce, the code that calls the plug is in it only for a round."""

import asyncio

from micropython import const

from firmware.board import memory
from firmware.board.imports import temporary_imports

from .session import Session

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.outputs.plug import Plug
    from firmware.status import Status

    from ..turns import Turns
    from .keeper import Keeper

_PATIENCE_MS = const(1000)  # then it goes ahead beside a long download, if there is room
_ROOM_TO_LOAD = const(16_000)
_ROOM_TO_KEEP_CODE = const(40_000)


async def run(status: "Status", plug: "Plug", turns: "Turns") -> None:
    wished, session = asyncio.ThreadSafeFlag(), Session()
    plug.on_wish = wished.set
    keeper = None
    while True:
        wait_s = 1
        if status.network.address:
            try:
                if not keeper:
                    if not memory.has_room(_ROOM_TO_LOAD):
                        plug.on_news()  # at that step, the display lets go of its code
                    await turns.take(session, _PATIENCE_MS, _ROOM_TO_LOAD)
                    keeper = _load(status, plug, session)
                wait_s = await keeper.round()
            except (MemoryError, OSError):  # of the heap or the flash: it shows as silence
                pass
            finally:
                turns.end(session)
            if not memory.has_room(_ROOM_TO_KEEP_CODE):
                keeper = None
        try:
            await asyncio.wait_for_ms(wished.wait(), 1000 * wait_s)
        except asyncio.TimeoutError:
            pass


def _load(status: "Status", plug: "Plug", session: Session) -> "Keeper":
    if not memory.has_room(_ROOM_TO_LOAD):
        raise MemoryError  # before the heap grows for it
    with temporary_imports():
        from .keeper import Keeper

        if status.settings.at(plug.name, "switch") == "shelly":
            from .shelly import introduce
        else:
            from .tasmota import introduce
    return Keeper(status, plug, session, introduce)
