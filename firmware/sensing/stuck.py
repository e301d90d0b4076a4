"""Finds a chip that sticks at one value.

Readings are in thousandths of °C and %RH, as whole numbers cost the board no heap. Times are
counted up, and not from a moment, so that they can outlast a restart.
"""

from micropython import const

from .trust import TOP

_HOUR = const(3600)
_DAY = const(24 * _HOUR)

_FEWEST_REPEATS = const(6)  # fewer may be chance, however far apart they are
_FINE_CHANGES = const(20)  # to values between the half percents: a fine chip, in live air
_ALONE_S = const(18 * _HOUR)  # in seven weather years, neither held so long against such a swing
_SWING_T = const(5000)
_SWING_RH = const(20_000)
_ONE_STEP = const(200)
_JITTER_RH = const(8)  # what its temperature compensation adds to a stuck humidity
_HABIT_READINGS = const(256)


class Quantity:
    """How long temperature or humidity has held one value, and how the other moved meanwhile."""

    def __init__(self, jitter: int) -> None:
        self._jitter = jitter
        self.value = self.held_s = self.repeats = self.low = self.high = 0
        self.habit = 0  # the repeats that this chip makes by itself; 0 where that isn't judged
        self.patience = self.fewest = 0  # so many times its habit are too many, or at least these

    def watch(self, elapsed: int, value: int, other: int, natural: bool) -> None:
        if abs(value - self.value) <= self._jitter:
            self.held_s += elapsed
            self.repeats += 1
            self.low, self.high = min(self.low, other), max(self.high, other)
            return
        if natural and self.repeats > self.habit and abs(value - self.value) <= _ONE_STEP:
            self.habit = min(self.repeats, 2 * self.habit)
        self.value = value
        self.low = self.high = other
        self.held_s = self.repeats = 0

    def stuck(self, swing: int) -> bool:
        if self.habit and self.repeats >= max(self.fewest, self.patience * self.habit):
            return self.held_s >= 120
        swung = self.high - self.low >= swing
        return swung and self.held_s >= _ALONE_S and self.repeats >= _FEWEST_REPEATS


class Stillness:
    """Finds a chip that repeats its reading, or half of it, for longer than real air could.

    How long that is depends on how finely the chip resolves, which a log shows only by its values.
    """

    def __init__(self, outdoors: bool) -> None:
        self._outdoors = outdoors
        self.t, self.rh = Quantity(0), Quantity(_JITTER_RH)
        self.fine_changes = self.readings = 0
        self._flickers = False

    def expect_noise(self, coarse: bool) -> None:
        """The readings come straight from a chip, so that its noise is a sign of life."""
        t, rh = self.t, self.rh
        self._flickers = not coarse
        if coarse:  # its temperature may truly hold for hours
            rh.habit, rh.patience, rh.fewest = 20, 4, 40
        else:
            t.habit, t.patience, t.fewest = 6, 3, 12
            rh.habit, rh.patience, rh.fewest = 4, 3, 6

    def frozen(self, elapsed: int, t_now: int, rh_now: int) -> bool:
        t, rh = self.t, self.rh
        if t_now != t.value or rh_now != rh.value:
            if min(t.held_s, rh.held_s) + elapsed > 2 * _HOUR:
                self.fine_changes = 0
            elif self.fine_changes < _FINE_CHANGES and rh_now % 500:
                self.fine_changes += 1
        t.watch(elapsed, t_now, rh_now, True)
        rh.watch(elapsed, rh_now, t_now, rh.value < TOP)
        self.readings = (self.readings + 1) % _HABIT_READINGS
        if not self.readings:
            t.habit -= (t.habit + 6) // 8
            rh.habit -= (rh.habit + 6) // 8

        clear = rh_now < TOP  # in fog only the temperature can move
        if clear and rh.stuck(_SWING_T):
            return True
        if t.stuck(_SWING_RH if self._outdoors else TOP):  # walls do hold a room's temperature
            return True
        limit_s = 60 * _HOUR if self._outdoors else 14 * _DAY
        if clear and self._flickers:
            limit_s = _HOUR
        elif clear and self.fine_changes == _FINE_CHANGES:
            limit_s = 8 * _HOUR if self._outdoors else 3 * _DAY
        return min(t.held_s, rh.held_s) >= limit_s and min(t.repeats, rh.repeats) >= _FEWEST_REPEATS
