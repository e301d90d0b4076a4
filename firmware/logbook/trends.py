"""How the air has changed of late, by the history, and the forecast that follows."""

from firmware.control.forecast import forecast
from firmware.sensing.weather import at_sea_level

from .record import PERIOD_S

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from firmware.board.clock import Clock
    from firmware.settings.values import Settings

    from .history import History
    from .record import Record


def aged(history: "History", clock: "Clock", most: int) -> "Iterator[tuple[int, Record]]":
    """Records of the last `most` periods, with their ages in seconds, each clock's oldest first."""
    # A record dated by uptime has a known age only if it was made since this start.
    for clock_set, now, count in (
        (True, clock.unix(), most),
        (False, clock.uptime, min(most, history.count)),
    ):
        if now is not None:
            for record in history.records(count):
                if record.clock_set == clock_set and 0 <= now - record.time < most * PERIOD_S:
                    yield now - record.time, record


def ends(history: "History", clock: "Clock", hours: int) -> "tuple[Record, Record] | None":
    """The records at the start and the end of the last hours, unless either is missing."""
    first = last = None
    span_s = 3600 * hours
    count = span_s // PERIOD_S + 2
    for age_s, record in aged(history, clock, count):
        if span_s <= age_s < span_s + 2 * PERIOD_S:
            first = record
        elif age_s < 2 * PERIOD_S:
            last = record
    return (first, last) if first and last else None


class Forecaster:
    def __init__(self, history: "History", clock: "Clock", settings: "Settings") -> None:
        self._history = history
        self._clock = clock
        self._settings = settings
        self._records_seen = -1
        self._code: str | None = None

    def code(self) -> "str | None":
        """One of control/forecast.py's, or None. It reads the flash only after a new record."""
        if self._records_seen != self._history.count:
            self._code = self._from_history()
            self._records_seen = self._history.count
        return self._code

    def _from_history(self) -> "str | None":
        records = ends(self._history, self._clock, 3)
        if not records or not (records[0].pressure and records[1].pressure):
            return None
        first, last = records
        hpa = at_sea_level(last.pressure, self._settings.altitude_m, last.t_out)
        return forecast(hpa, round(last.pressure - first.pressure, 1))
