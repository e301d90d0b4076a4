"""Whether a run of possible readings behaves like air. All limits are in elapsed time."""

import math

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    Point = tuple[int, float, float, float]  # now, °C, moisture in K, hPa or 0

_HOUR = const(3600)
_DAY = const(24 * _HOUR)

# Weather wanders with the square root of time: this allows 1.5 K in 30 s, and 7 K in an hour.
_NOISE_K = 1.0
_K_PER_ROOT_SECOND = 0.1
_LEAP_TOLERANCES = const(10)
_CALM = const(4)
_MOST_UNREST = const(8)

_SPIKE_T = const(400)  # in thousandths, as below
_SPIKE_RH = const(2000)

_STEADY_T = const(2000)
_SINKING_S = const(3 * _HOUR)
_FALL_FROM_TOP = const(50_000)
_LEAST_FALL = const(30_000)

_FIRST_TERM_S = const(2 * _HOUR)
MOST_STRIKES = 6
_SAME_FAILURE_S = const(600)
_FORGIVEN_S = const(7 * _DAY)
_SUNK_RH = const(40_000)
_SUNK_SLOWER = const(12)

LOW_RAIL_RH = 1.0
HIGH_RAIL_RH = 99.0
TOP = 99_000  # the same, in thousandths


class Continuity:
    """Doubts a reading that is far from the last, until the next one bears it out.

    The first reading has nothing to agree with, so it is doubted too. A leap in temperature, which
    no air makes, takes two more readings. A chip whose doubted readings keep coming to nothing is
    erratic, and must then agree with itself several times.
    """

    def __init__(self) -> None:
        self._anchor: Point | None = None
        self._doubted: Point | None = None
        self._confirmed = False  # the anchor is more than a first reading
        self._repeated = False  # the doubted reading has come twice
        self._unrest = self._seconds = 0
        self._room_k = _NOISE_K

    @property
    def erratic(self) -> bool:
        """Whether readings are doubted because they disagree, and not for one step."""
        return self._unrest > 1

    def age(self, now: int, limit_s: int) -> None:
        """After a long silence the old readings vouch for nothing: begin as with the first."""
        last = self._doubted or self._anchor
        if last and now - last[0] > max(_HOUR, limit_s):
            self._anchor = self._doubted = None
            self._confirmed = False

    def _tolerance(self, old: "Point", now: int, interval_s: int) -> float:
        # A gap earns no more tolerance than one interval, or any wild reading would pass after one.
        seconds = max(0, min(now - old[0], interval_s))
        if seconds != self._seconds:  # seldom: each float costs the board an allocation
            self._seconds, self._room_k = (
                seconds,
                _NOISE_K + _K_PER_ROOT_SECOND * math.sqrt(seconds),
            )
        return self._room_k

    def accepts(self, now: int, t: float, rh: float, p: "float | None", interval_s: int) -> bool:
        # The third term follows the dew point, but shrugs off whole-number steps in dry air.
        point = (now, t, t + 17 * math.log(rh + 10), p or 0)
        if self._anchor is None:
            self._anchor = point
            return False
        anchor, doubted = self._anchor, self._doubted
        tolerance = self._tolerance(anchor, now, interval_s)
        agrees = _near(anchor, point, tolerance)
        borne_out = False
        if doubted and not agrees:  # twice the tolerance, as a real step may still be under way
            borne_out = _near(doubted, point, 2 * self._tolerance(doubted, now, interval_s))
            leap = self._confirmed and abs(t - anchor[1]) > _LEAP_TOLERANCES * tolerance
            agrees = borne_out and (self._repeated or not leap)
        if doubted and not borne_out:
            self._unrest = min(self._unrest + 2, _MOST_UNREST)
        self._repeated = borne_out
        if not agrees:
            if doubted and not self._confirmed:  # or noise would match the first reading in the end
                self._anchor = doubted
            self._doubted = point
            return False
        self._anchor = point
        self._confirmed = True
        self._doubted = None
        if self._unrest:
            self._unrest -= 1
        return self._unrest <= _CALM


def _near(old: "Point", new: "Point", tolerance: float) -> bool:
    if abs(new[1] - old[1]) > tolerance or abs(new[2] - old[2]) > tolerance:
        return False
    return abs(new[3] - old[3]) <= tolerance or not (old[3] and new[3])  # as many hPa as K


class Spikes:
    """Finds the small spike, which Continuity passes: a step out of keeping with the last one."""

    def __init__(self) -> None:
        self._t = self._rh = self._pace_t = self._pace_rh = 0
        self._waited = False

    def must_wait(self, t: int, rh: int, may_wait: bool) -> bool:
        """Never twice running: a step that holds is real."""
        step_t, step_rh = abs(t - self._t), abs(rh - self._rh)
        abrupt = step_t > _SPIKE_T + 2 * self._pace_t or step_rh > _SPIKE_RH + 2 * self._pace_rh
        self._waited = abrupt and may_wait and not self._waited
        if not self._waited:
            self._t, self._rh = t, rh
            self._pace_t, self._pace_rh = step_t * may_wait, step_rh * may_wait
        return self._waited


class Sinking:
    """Finds a humidity that collapses while the temperature holds, as a soaked chip's does.

    In real air the dew point moves slowly, so a deep fall in humidity comes with warming.
    """

    def __init__(self) -> None:
        self.high = self._t = self._age_s = 0

    def sank(self, elapsed: int, t: int, rh: int) -> bool:
        self._age_s += elapsed
        if rh >= min(self.high, TOP) or self._age_s > _SINKING_S or abs(t - self._t) > _STEADY_T:
            self.high, self._t, self._age_s = rh, t, 0
        fall = self.high - rh
        if self.high >= TOP:
            return fall >= _FALL_FROM_TOP
        return fall >= _LEAST_FALL and 15 * rh < 4 * self.high  # a dew point some 18 K lower


class Probation:
    """The time of sound readings that a chip owes after it has lied. Each strike doubles it."""

    def __init__(self) -> None:
        self.owed_s = self.strikes = self.clean_s = self.sunk_rh = 0

    def strike(self, fell_from: int) -> None:
        """fell_from: the humidity before it sank, if it did."""
        if not self.owed_s or self.owed_s < self.term_s() - _SAME_FAILURE_S:
            self.strikes = min(self.strikes + 1, MOST_STRIKES)
        self.owed_s, self.clean_s = self.term_s(), 0
        self.sunk_rh = max(self.sunk_rh, min(fell_from // 2, _SUNK_RH))

    def serve(self, elapsed: int, rh: int) -> None:
        if self.owed_s:
            served_s = elapsed // _SUNK_SLOWER + 1 if rh < self.sunk_rh else elapsed
            self.owed_s = max(0, self.owed_s - served_s)
        elif self.strikes:
            self.sunk_rh = 0
            self.clean_s += elapsed
            if self.clean_s >= _FORGIVEN_S:
                self.strikes, self.clean_s = self.strikes - 1, 0

    def term_s(self) -> int:
        return _FIRST_TERM_S // 2 << self.strikes
