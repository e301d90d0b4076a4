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

_FEWEST_REPEATS = const(6)  # fewer may be chance, however far apart they are
_FINE_CHANGES = const(20)  # to values between the half percents: a fine chip, in live air

LOW_RAIL_RH = 1.0
HIGH_RAIL_RH = 99.0
_WARM_DAY_K = const(5)  # fog seldom outlasts such a swing
_LEAP_RH = const(10)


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
        self._unrest = 0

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

    def accepts(self, now: int, t: float, rh: float, p: "float | None", interval_s: int) -> bool:
        # The third term follows the dew point, but shrugs off whole-number steps in dry air.
        point = (now, t, t + 17 * math.log(rh + 10), p or 0)
        if self._anchor is None:
            self._anchor = point
            return False
        anchor, doubted = self._anchor, self._doubted
        tolerance = _tolerance(anchor, now, interval_s)
        agrees = _near(anchor, point, tolerance)
        borne_out = False
        if doubted and not agrees:  # twice the tolerance, as a real step may still be under way
            borne_out = _near(doubted, point, 2 * _tolerance(doubted, now, interval_s))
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


def _tolerance(old: "Point", now: int, interval_s: int) -> float:
    # A gap earns no more tolerance than one interval, or any wild reading would pass after one.
    return _NOISE_K + _K_PER_ROOT_SECOND * math.sqrt(max(0, min(now - old[0], interval_s)))


def _near(old: "Point", new: "Point", tolerance: float) -> bool:
    if abs(new[1] - old[1]) > tolerance or abs(new[2] - old[2]) > tolerance:
        return False
    return abs(new[3] - old[3]) <= tolerance or not (old[3] and new[3])  # as many hPa as K


class Stillness:
    """Finds a chip that repeats one reading for longer than real air could.

    How long that is depends on how finely the chip resolves, which a log shows only by its values.
    """

    def __init__(self, outdoors: bool) -> None:
        self.flickers = False  # known to resolve its own noise, as a 14-bit chip does
        self._fine_s = 8 * _HOUR if outdoors else 3 * _DAY
        self._coarse_s = 60 * _HOUR if outdoors else 14 * _DAY
        self._fine_changes = 0
        self._t = self._rh = math.inf
        self._since = 0
        self._repeats = 0

    def frozen(self, now: int, t: float, rh: float) -> bool:
        if t != self._t or rh != self._rh:
            if now - self._since > 2 * _HOUR:
                self._fine_changes = 0
            elif self._fine_changes < _FINE_CHANGES and rh % 0.5:
                self._fine_changes += 1
            self._t, self._rh, self._since = t, rh, now
            self._repeats = 0
            return False
        if self._repeats < _FEWEST_REPEATS:
            self._repeats += 1
            return False
        still_s = now - self._since
        if rh < HIGH_RAIL_RH:  # in fog only the temperature can move
            if self.flickers:
                return still_s >= _HOUR
            if self._fine_changes == _FINE_CHANGES:
                return still_s >= self._fine_s
        return still_s >= self._coarse_s


class Saturation:
    """Tells fog from a chip that is stuck at the top of its range.

    A day at the top is a false one if the temperature swung, or the humidity got there in a leap.
    """

    def __init__(self) -> None:
        self.suspect = False
        self.pinned = False
        self._below_rh = HIGH_RAIL_RH
        self._day_began: int | None = None
        self._days = self._false_days = 0
        self._coldest = self._warmest = 0.0

    def watch(self, now: int, t: float, rh: float) -> None:
        if rh < HIGH_RAIL_RH:
            self._below_rh = rh
            self._day_began = None
            self._days = self._false_days = 0
            self.suspect = self.pinned = False
            return
        if self._day_began is not None:
            self._coldest = min(self._coldest, t)
            self._warmest = max(self._warmest, t)
            if now - self._day_began < _DAY:
                return
            self._days += 1
            if self._warmest - self._coldest >= _WARM_DAY_K or rh - self._below_rh >= _LEAP_RH:
                self._false_days += 1
            self.suspect = self._false_days >= 2 or self._days >= 3
            self.pinned = self._false_days >= 4
        self._day_began = now
        self._coldest = self._warmest = t
