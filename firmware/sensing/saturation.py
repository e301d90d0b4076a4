"""Tells fog from a chip that is stuck at the top of its range. It is loaded for one reading there.

Readings are in thousandths of °C and %RH.
"""

from micropython import const

from firmware.air import Air

from .trust import LOW_RAIL_RH, TOP

_HOUR = const(3600)
_DAY = const(24 * _HOUR)
_WARM_DAY = const(5000)  # fog seldom outlasts such a swing
_LEAP = const(10_000)
_QUICK_LEAP = const(3000)  # is as unlikely, if samples come often
_OFF_THE_TOP = const(97_000)
_DEW_S = const(600)
_CREDIBLE = const(85_000)
_CREDIBLE_AT_LAST = const(70_000)
_S_PER_THOUSANDTH = const(17)  # five points a day


class Saturation:
    """A day at the top is false if the temperature swung, or the humidity got there in a leap.

    memory() carries it from one reading to the next. `before` is the last humidity below the top.
    """

    def __init__(self, cellar: bool, memory: "list[int] | None", before: int, often: bool) -> None:
        self._cellar = cellar
        self._often = often
        if cellar and often and before <= TOP - _QUICK_LEAP:
            before = min(before, TOP - _LEAP)
        memory = memory or [-1, before, 0, 0, 0]
        self._top_s, self._before, self._false_days, self._coldest, self._warmest = memory

    def memory(self) -> "list[int] | None":
        """None once it has left the top."""
        if self._top_s < 0:
            return None
        return [self._top_s, self._before, self._false_days, self._coldest, self._warmest]

    def watch(self, elapsed: int, t: int, rh: int) -> None:
        if rh < (_OFF_THE_TOP if self._cellar and self.suspect() else TOP):
            self._top_s, self._false_days = -1, 0
            return
        day = self._top_s // _DAY
        self._top_s = self._top_s + elapsed if day >= 0 else 0
        self._coldest, self._warmest = min(self._coldest, t), max(self._warmest, t)
        if self._top_s // _DAY > day:
            if day >= 0 and (self._warmest - self._coldest >= _WARM_DAY or self._leapt()):
                self._false_days += 1
            self._coldest = self._warmest = t

    def _leapt(self) -> bool:
        return self._top_s >= 0 and 0 < self._before <= TOP - _LEAP

    def suspect(self) -> bool:
        if self._cellar and (self._leapt() or (self._top_s >= 3 * _HOUR and not self._before)):
            return True
        return self._false_days >= 2 or self._top_s >= 3 * _DAY

    def may_be_dew(self) -> bool:
        """No cellar gets there in a minute or two. Later, the safe side serves instead."""
        return self._cellar and self._often and self._leapt() and 0 < self._top_s < _DEW_S

    def safe_side(self, air: Air, outdoors: bool) -> Air:
        """A chip at the top must never make the gap look wider than it is."""
        if outdoors and self.suspect():
            rh = 100_000
        elif not self._cellar or self._top_s < 0 or (self._before and not self.suspect()):
            return air
        elif self._before and not self._leapt():  # it crept there, as a wet cellar would
            rh = _CREDIBLE
        else:  # the fan dries the room unseen, so the guess comes down
            first = min(self._before or _CREDIBLE, _CREDIBLE)
            rh = max(first - self._top_s // _S_PER_THOUSANDTH, min(first, _CREDIBLE_AT_LAST))
        air = Air(air.temperature, max(LOW_RAIL_RH, rh / 1000), air.pressure)
        air.assumed = True
        return air
