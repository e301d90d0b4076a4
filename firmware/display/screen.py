"""Draws when it is due. The code that draws is let go if the network needs its heap."""

import framebuf
from micropython import const

from firmware.board import memory, storage
from firmware.board.imports import import_temporarily, temporary_imports

from .glass import Glass

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from firmware.board.bus import Bus
    from firmware.commands import Commands
    from firmware.status import Status

    from .painter import Painter
    from .panel import Panel

_ROOM_TO_DRAW = const(20_000)
_LEAST_ROOM = const(15_000)
_OVERDUE_S = const(60)
_ROOM_TO_KEEP_CODE = const(34_000)
_ROOM_FOR_TWO_PAINTERS = const(45_000)
_USUAL_ADDRESS = const(0x3C)
_GO_DARK = b"\x00\xae"
_AGAIN_MS = const(1000)  # after a picture that the heap had no room for


class Screen(Glass):
    def __init__(self, status: "Status", commands: "Commands", bus: "Bus") -> None:
        super().__init__(status, commands)
        self._bus = bus
        pixels = bytearray(128 * 64 // 8)
        self._picture = (pixels, 128, 64, framebuf.MONO_VLSB)
        self._frame = framebuf.FrameBuffer(pixels, 128, 64, framebuf.MONO_VLSB)
        self._address = _USUAL_ADDRESS
        self._scarce = False
        self._panel: Panel | None = None
        self.painter: Painter | None = None
        with temporary_imports():
            from .pager import plan, start
        self._plan: Callable[[Glass], int] | None = plan
        start(self)
        self.painter = self._painter()  # so that unreadable files are known at once

    def step(self, news: bool) -> "int | None":
        """Draw if there is news. Returns the ms until the page is to turn by itself, or None."""
        status = self.status
        news = news or status.chosen is not self.chosen or status.message is not self.message
        if news or self.presses or status.clock.uptime >= self.draw_at:
            try:
                self._draw()
            except MemoryError:  # a job of the network has the heap for now
                self._plan = self._panel = self.painter = None
                self.draw_at = min(self.draw_at, status.clock.uptime)
                return _AGAIN_MS
            except OSError:  # of the flash: a dark panel is better than a stale one
                self.presses.clear()
                self.turn_at = None
                self._go_dark()
        return None if self.turn_at is None else status.clock.ms_until(self.turn_at)

    def _draw(self) -> None:
        """Where heap is scarce, pager, painter and panel are in it one after the other."""
        status = self.status
        if status.network.late_ms is not None and not self._scarce:
            # For good: the room that letting go makes is the network's.
            self._scarce = not memory.has_room(_ROOM_TO_KEEP_CODE)
        scarce = self._scarce
        if scarce:
            self._plan = self._panel = self.painter = None
            overdue = status.clock.uptime > self.draw_at + _OVERDUE_S
            if not memory.has_room(_LEAST_ROOM if overdue else _ROOM_TO_DRAW):
                raise MemoryError  # before the heap grows for it
        brightness = self._planned(not scarce)
        if brightness:
            self._paint(not scarce)
        panel = self._panel or self._new_panel()
        self._panel = None if scarce else panel
        if self.afresh:
            self.afresh = False
            panel.driver.upside_down = status.settings.display_upside_down
            panel.driver.restart()
        panel.driver.blit(self._picture, 0, 0)  # type: ignore[arg-type]  # a tuple will do
        self.present = panel.send(brightness)
        self._address = panel.driver.address

    def _paint(self, keep: bool) -> None:
        painter = self._painter()
        self.painter = painter if keep else None
        painter.canvas.move(self.shift[0], self.shift[1])
        self.parts = painter.paint(self.part)
        self.part %= self.parts

    def _new_panel(self) -> "Panel":
        with temporary_imports():
            from .panel import Panel
        panel = Panel(self.status.settings, self._bus)
        panel.driver.address = self._address
        return panel

    def _go_dark(self) -> None:
        """Without the driver, which the flash may not give."""
        self.afresh = True
        try:
            self._bus.i2c.writeto(self._address, _GO_DARK)
        except OSError:
            pass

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
            if not memory.has_room(_ROOM_FOR_TWO_PAINTERS):
                storage.size("/firmware/words/" + self.status.settings.language + ".txt")
                self.painter = None  # as the flash answers
            with temporary_imports():  # the page is loaded within, to share the painter's modules
                from .painter import Painter

                try:
                    page = import_temporarily("firmware.display.pages." + self.shown)
                except OSError:
                    page = None
            painter = Painter(self.status, self._frame, self.extremes, self.shown, page)
        except OSError:
            if not self.painter:
                raise
            return self.painter
        self.legible = page is not None
        return painter
