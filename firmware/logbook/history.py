"""The records of the last year. The code of their files is in memory only while it runs."""

from micropython import const

from firmware.board.imports import temporary_imports

from . import record

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

_BATCH = const(3)  # records written at once: a power cut loses half an hour at most
_MOST_WAITING = const(144)  # while the flash refuses them


class History:
    def __init__(self) -> None:
        self.count = 0  # records added since the start
        self.dropped = 0  # as the flash refused them for too long
        self._waiting = b""

    def add(self, new: record.Record) -> None:
        """Raises OSError if the flash fails; the record then waits for the next write."""
        self.count += 1
        self.dropped += len(self._waiting) == _MOST_WAITING * record.SIZE
        self._waiting = (self._waiting + record.pack(new))[-_MOST_WAITING * record.SIZE :]
        if len(self._waiting) >= _BATCH * record.SIZE:
            self.flush()

    def flush(self) -> None:
        try:
            while self._waiting:
                with temporary_imports():
                    from . import weeks
                self._waiting = weeks.append(self._waiting)
        except MemoryError:  # they wait for the next write
            pass

    def records(self, last: "int | None" = None) -> "Iterator[record.Record]":
        """All records or the newest `last`, oldest first.

        Damaged files are passed over. Raises OSError if the flash gives nothing at all.
        """
        with temporary_imports():
            from . import weeks
        return weeks.records(self._waiting, last)
