"""What the logbook holds between saves."""

from micropython import const

from firmware.board import storage

from .events import Events
from .history import History

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.board.clock import Clock

TOTALS_PATH = storage.DATA + "/totals.json"
COPY_PATH = storage.DATA + "/totals.good.json"

_MOST_NOTICES = const(8)


class Ledger:
    def __init__(self, clock: "Clock") -> None:
        self.history = History()
        self.events = Events(clock)
        self.notices: list[tuple[str, str]] = []
        self.stock: list[int] = []  # of the files: see stock.py
        self.found: list[tuple[str, str]] = []  # by the audit, and not yet told
        self.short_runs = 0  # in a row, each ended by a loss of power or a hang
        self.fan_cleared = False  # of causing that
        self.by_hand = [0, 0, 0]  # 1 if on; the seconds left; the Unix time of its end, or 0
        self.failed_at: int | None = None  # since when the flash refuses
        self._clock = clock

    def show(self, code: str, subject: str) -> bool:
        """True if the notice is new."""
        if (code, subject) in self.notices:
            return False
        self.notices.append((code, subject))
        del self.notices[:-_MOST_NOTICES]
        return True

    def flash_failed(self, error: Exception) -> None:
        self.show("storage", "failed")
        if self.failed_at is None:
            self.failed_at = self._clock.uptime
            self.events.add("storage", repr(error))
