"""A page lists all that it shows, every time. The canvas draws only what wasn't there before."""

from . import sprites
from .fonts import small

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from framebuf import FrameBuffer

    from .sprites import Font, Sprite

    Item = tuple[int, int, int, Callable[..., Sprite], tuple[Any, ...]]

LEFT, CENTRE, RIGHT = 0, 1, 2  # which part of an item lies at its x
WIDTH = 126  # two columns and one row are spare, for the shift against burn-in
MIDDLE = WIDTH // 2


class Canvas:
    """Items must not overlap, as one is rubbed out by darkening its box."""

    def __init__(self, frame: "FrameBuffer", rows: int) -> None:
        self.tall = rows == 64
        self.height = rows - 1
        self.boxes: dict[Item, tuple[int, int, int, int]] = {}
        self._frame = frame
        self._wanted: set[Item] = set()
        self._x = self._y = 0

    def discard(self) -> None:
        """Drop what was listed since the last finish()."""
        self._wanted = set()

    def place(self, x: int, y: int, align: int, make: "Callable[..., Sprite]", *of: "Any") -> None:
        """Show the sprite make(*of). It is made only if it is new."""
        self._wanted.add((x, y, align, make, of))

    def text(self, x: int, y: int, text: str, font: "Font" = small, align: int = LEFT) -> None:
        if text:
            self._wanted.add((x, y, align, sprites.lettering, (font, text)))

    def rule(self, y: int) -> None:
        self.place(0, y, LEFT, sprites.dots, WIDTH)

    def move(self, x: int, y: int) -> None:
        """Shift the whole picture, from the next finish() on."""
        self._x, self._y = x, y
        self._frame.fill(0)
        self.boxes = {}

    def finish(self) -> None:
        """Make the frame show what was listed since the last call."""
        frame, boxes, wanted = self._frame, self.boxes, self._wanted
        self.discard()
        drawn = set(boxes)
        for item in drawn - wanted:
            x, y, columns, rows = boxes.pop(item)
            frame.fill_rect(x, y, columns, rows, 0)
        for item in wanted - drawn:
            x, y, align, make, of = item
            sprite = make(*of)
            x += self._x - sprite[1] * align // 2
            y += self._y
            frame.blit(sprite, x, y)  # type: ignore[arg-type]  # the stubs lack the tuple form
            boxes[item] = (x, y, sprite[1], sprite[2])
