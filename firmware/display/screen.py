"""Draws when it is due. The code that draws is let go if the network needs its heap."""

from micropython import const

from firmware.board import memory
from firmware.board.imports import temporary_imports

from .glass import Glass

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from firmware.board.bus import Bus
    from firmware.commands import Commands
    from firmware.status import Status

_ROOM_TO_DRAW = const(14_000)
_ROOM_TO_KEEP_CODE = const(30_000)
_AGAIN_MS = const(1000)  # after a picture that the heap had no room for


class Screen(Glass):
    def __init__(self, status: "Status", commands: "Commands", bus: "Bus") -> None:
        super().__init__(status, commands, bus)
        with temporary_imports():
            from .pager import start, update
        self._update: Callable[[Glass], None] | None = update
        start(self)

    def step(self, news: bool) -> "int | None":
        """Draw if there is news. Returns the ms until the page is to turn by itself, or None."""
        status = self.status
        news = news or status.chosen is not self.chosen or status.message is not self.message
        if news or self.presses or status.clock.uptime >= self.draw_at:
            try:
                self._draw()
            except MemoryError:  # a job of the network has the heap for now
                self.draw_at = 0
                return _AGAIN_MS
            except OSError:  # of the flash: a dark panel is better than a stale one
                self.presses.clear()
                self.turn_at = None
                self.panel.send(0)
            finally:
                if status.network.late_ms is not None and not memory.has_room(_ROOM_TO_KEEP_CODE):
                    self._update = self.painter = None
        return None if self.turn_at is None else status.clock.ms_until(self.turn_at)

    def _draw(self) -> None:
        if not self._update:
            if not memory.has_room(_ROOM_TO_DRAW):
                raise MemoryError  # before the heap grows for it
            with temporary_imports():
                from .pager import update
            self._update = update
        self._update(self)
