"""Draws when it is due. The code that draws is let go if the network needs its heap."""

from micropython import const

from firmware.board import memory
from firmware.board.imports import import_temporarily, temporary_imports

from .glass import Glass

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from firmware.board.bus import Bus
    from firmware.commands import Commands
    from firmware.status import Status

    from .painter import Painter

_ROOM_TO_DRAW = const(16_000)
_ROOM_TO_KEEP_CODE = const(30_000)
_AGAIN_MS = const(1000)  # after a picture that the heap had no room for


class Screen(Glass):
    def __init__(self, status: "Status", commands: "Commands", bus: "Bus") -> None:
        super().__init__(status, commands, bus)
        with temporary_imports():
            from .pager import plan, start
        self._plan: Callable[[Glass], int] | None = plan
        start(self)
        self.painter = self._painter()  # so that files that can't be read are known at once

    def step(self, news: bool) -> "int | None":
        """Draw if there is news. Returns the ms until the page is to turn by itself, or None."""
        status = self.status
        news = news or status.chosen is not self.chosen or status.message is not self.message
        if news or self.presses or status.clock.uptime >= self.draw_at:
            try:
                self._draw()
            except MemoryError:  # a job of the network has the heap for now
                self._plan = self.painter = None
                self.draw_at = 0
                return _AGAIN_MS
            except OSError:  # of the flash: a dark panel is better than a stale one
                self.presses.clear()
                self.turn_at = None
                self.panel.send(0)
        return None if self.turn_at is None else status.clock.ms_until(self.turn_at)

    def _draw(self) -> None:
        scarce = self.status.network.late_ms is not None and not memory.has_room(_ROOM_TO_KEEP_CODE)
        if scarce:
            self._plan = self.painter = None
            if not memory.has_room(_ROOM_TO_DRAW):
                raise MemoryError  # before the heap grows for it
        brightness = self._planned(not scarce)
        if brightness:
            painter = self._painter()
            self.painter = None if scarce else painter
            painter.canvas.move(self.shift[0], self.shift[1])
            self.parts = painter.paint(self.part)
            self.part %= self.parts
        self.panel.send(brightness)

    def _planned(self, keep: bool) -> int:
        if self._plan:
            return self._plan(self)
        with temporary_imports():
            from .pager import plan
        self._plan = plan if keep else None
        return plan(self)

    def _painter(self) -> "Painter":
        """That of the page before stays if the flash fails, to tell of that."""
        if self.painter and self.legible:
            return self.painter
        if self.painter:
            self.painter.page = None
        try:
            with temporary_imports():  # the page is loaded within, to share the painter's modules
                from .painter import Painter

                try:
                    page = import_temporarily("firmware.display.pages." + self.shown)
                except OSError:
                    page = None
            painter = Painter(self.status, self.panel.driver, self.extremes, self.shown, page)
        except OSError:
            if not self.painter:
                raise
            return self.painter
        self.legible = page is not None
        return painter
