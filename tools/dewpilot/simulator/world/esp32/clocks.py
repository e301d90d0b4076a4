"""The real-time clock and the watchdog."""

from time import gmtime as host_gmtime

from ..timeline import SECOND

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..timeline import Timeline

EPOCH = 946_684_800  # the ESP32 counts from 2000

_MONTH_STARTS = (0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334)


def seconds_since_epoch(moment: "tuple[int, ...]") -> int:
    year, month, day, hour, minute, second = moment[:6]
    leap_days = (year - 2000 + (3 if month < 3 else 4)) // 4
    days = 365 * (year - 2000) + leap_days + _MONTH_STARTS[month - 1] + day - 1
    return ((days * 24 + hour) * 60 + minute) * 60 + second


class RTC:
    """machine.RTC(). It outlasts a reset, but not a power cut."""

    def __init__(self, timeline: "Timeline") -> None:
        self._timeline = timeline
        self.lose_power()

    def lose_power(self) -> None:
        self._memory = b""
        self.set(EPOCH)

    def set(self, unix: float) -> None:
        self._zero_us = round(unix * SECOND) - self._timeline.now_us

    def unix(self) -> int:
        return (self._zero_us + self._timeline.now_us) // SECOND

    def datetime(self, moment: "tuple[int, ...] | None" = None) -> "tuple[int, ...] | None":
        if moment:
            self.set(EPOCH + seconds_since_epoch(moment[:3] + moment[4:7]))
            return None
        now = tuple(host_gmtime(self.unix()))
        return now[:3] + (now[6],) + now[3:6] + (0,)

    def memory(self, content: "bytes | None" = None) -> bytes:
        if content is not None:
            if len(content) > 2048:
                raise ValueError("buffer too long")
            self._memory = bytes(content)
        return self._memory


class Watchdog:
    """What machine.WDT() returns. Nothing but a reset stops it."""

    def __init__(self, timeline: "Timeline", bite: "Callable[[], None]") -> None:
        self.timeout_ms = 0
        self._timeline = timeline
        self._bite = bite
        self._deadline_us = 0
        self._round = 0

    def start(self, id: int = 0, timeout: int = 5000) -> "Watchdog":
        self.stop()
        self.timeout_ms = timeout
        self.feed()
        self._check(self._round)
        return self

    def stop(self) -> None:
        self.timeout_ms = 0
        self._round += 1

    def feed(self) -> None:
        self._deadline_us = self._timeline.now_us + 1000 * self.timeout_ms

    def _check(self, round: int) -> None:
        if round != self._round:
            return
        if self._timeline.now_us >= self._deadline_us:
            self._bite()
        self._timeline.at_us(self._deadline_us, lambda: self._check(round))
