"""The real-time clock, the `time` module, the watchdog and the timers."""

from time import gmtime as host_gmtime

from ..timeline import SECOND

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..board import Board
    from ..timeline import Timeline

EPOCH = 946_684_800  # the ESP32 counts from 2000
TICKS_PERIOD = 1 << 30

_MONTH_STARTS = (0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334)


def _seconds_since_epoch(moment: "tuple[int, ...]") -> int:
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
            self.set(EPOCH + _seconds_since_epoch(moment[:3] + moment[4:7]))
            return None
        now = tuple(host_gmtime(self.unix()))
        return now[:3] + (now[6],) + now[3:6] + (0,)

    def memory(self, content: "bytes | None" = None) -> bytes:
        if content is not None:
            if len(content) > 2048:
                raise ValueError("buffer too long")
            self._memory = bytes(content)
        return self._memory


class Time:
    """The `time` module."""

    def __init__(self, board: "Board") -> None:
        self._board = board
        self._timeline = board.timeline

    def ticks_ms(self) -> int:
        board = self._board
        since_boot_ms = (self._timeline.now_us - board.booted_us) // 1000
        return (since_boot_ms + board.ticks_offset_ms) % TICKS_PERIOD

    def ticks_us(self) -> int:
        return (self._timeline.now_us - self._board.booted_us) % TICKS_PERIOD

    def ticks_add(self, ticks: int, delta: int) -> int:
        if not -TICKS_PERIOD // 2 < delta < TICKS_PERIOD // 2:
            raise OverflowError("ticks interval overflow")
        return (ticks + delta) % TICKS_PERIOD

    def ticks_diff(self, later: int, earlier: int) -> int:
        return (later - earlier + TICKS_PERIOD // 2) % TICKS_PERIOD - TICKS_PERIOD // 2

    def sleep_ms(self, duration: int) -> None:
        self._board.sleep(1000 * duration)

    def sleep(self, duration: float) -> None:
        self._board.sleep(int(duration * SECOND))

    def sleep_us(self, duration: int) -> None:
        self._timeline.advance(duration)

    def time(self) -> int:
        return self._board.rtc.unix() - EPOCH

    def gmtime(self, seconds: "int | None" = None) -> "tuple[int, ...]":
        return tuple(host_gmtime(EPOCH + (self.time() if seconds is None else seconds)))[:8]

    localtime = gmtime

    def mktime(self, moment: "tuple[int, ...]") -> int:
        return _seconds_since_epoch(moment)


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


class Timer:
    ONE_SHOT, PERIODIC = 0, 1

    board: "Board"

    def __init__(self, index: int) -> None:
        self._index = index

    def init(self, *, mode: int = 1, period: int, callback: "Callable[[Timer], object]") -> None:
        board = self.board

        def fire() -> None:
            if board.timers.get(self._index) is fire:
                if mode == Timer.PERIODIC:
                    board.timeline.after(period / 1000, fire)
                board.schedule(callback, self)

        board.timers[self._index] = fire
        board.timeline.after(period / 1000, fire)

    def deinit(self) -> None:
        self.board.timers.pop(self._index, None)
