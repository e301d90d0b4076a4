"""Draws one page. With its words and fonts it is large, and so is let go when heap is scarce."""

from .canvas import Canvas
from .view import View

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from framebuf import FrameBuffer

    from firmware.status import Status

    from .extremes import Extremes


class Painter:
    """`page` is the module of pages/ with that name, or None while the flash won't give it."""

    def __init__(
        self, status: "Status", frame: "FrameBuffer", extremes: "Extremes", name: str, page: "Any"
    ) -> None:
        self.page = page
        self.canvas = Canvas(frame, 32 if status.settings.display == "ssd1306_32" else 64)
        self.view = View(status, extremes, name not in ("overview", "weather"))

    def paint(self, part: int) -> int:
        """Returns how many parts the page has."""
        canvas, view, message = self.canvas, self.view, self.view.status.message
        canvas.discard()  # half a page, if drawing it has failed
        parts: int = 1
        if not self.page:
            self._tell_of_flash_failure()
        elif message:
            parts = self.page.draw(canvas, view.say, message, part)
        else:
            parts = self.page.draw(canvas, view, part)
        canvas.finish()
        return parts

    def _tell_of_flash_failure(self) -> None:
        """Here and not among the pages, as it must need nothing from the flash."""
        canvas, say, status = self.canvas, self.view.say, self.view.status
        canvas.text(0, 0, say("storage"))
        canvas.text(0, 11, say("storage.detail"))
        # Not in place of a crash's message: the controller's last word is stale then.
        if self.view.has_relay and not status.message:
            state = say("on" if status.decision.fan else "off")
            canvas.text(0, 22, state + ": " + say("why." + status.decision.reason))
