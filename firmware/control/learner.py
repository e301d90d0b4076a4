"""Learns by how much the two sensors overstate the gap, from checks (check.py).

A check's response is slope * (gap - offset): none where the true gap is zero. Every offset that
the sensors' tolerances allow is weighed by how well it fits, and so is a fan that does nothing.
Poor evidence thus leaves the estimate near zero, and its doubt large.
"""

import math

from micropython import const

from .totals import numbers

_STEPS = const(20)  # offsets tried on each side of zero
_SLOPE = const(0.1)  # what to expect across rooms, fans and sensor lags
_SLOPE_VARIANCE = const(0.03)
_LEAST_SLOPE = const(0.015)
_DEAD_FAN_ODDS = const(0.5)
_FIRST_NOISE = const(0.0144)  # the variance of a response, K²
_LEAST_NOISE = const(0.0009)
_NEAR_K = const(5)  # a check this far from the offset counts half: the line is not quite straight
_MEMORY = const(100)  # checks
_OUTLIER = const(2.5)  # standard deviations: laundry or an open door counts for no more
_CHANGED = const(1.2)  # a run of surprises one way, as after a new sensor or a mended fan
_KNOWN_K = const(0.4)


class Learner:
    """`mean` and `doubt` are the offset's estimate and standard deviation, within ±bound_k.

    It is loaded for one check at a time: memory() and recent() carry it from one to the next.
    """

    def __init__(
        self, bound_k: float, stored: object = None, recent: "tuple[float, bool]" = (0.0, False)
    ) -> None:
        self._bound = bound_k
        values = numbers(stored, 6, 1e5)
        # Weighted sums of 1, gap, gap², response and gap * response, then the noise.
        if not values or min(values[0], values[2]) < 0 or values[5] < _LEAST_NOISE / 2:
            values = [0, 0, 0, 0, 0, _FIRST_NOISE]
        self._sums, self._noise = values[:5], values[5]
        self._surprise, self.no_effect = recent
        self.surprised = False
        self._fit()

    def memory(self) -> "list[float]":
        return self._sums + [self._noise]

    def recent(self) -> "tuple[float, bool]":
        """What a restart may forget."""
        return self._surprise, self.no_effect

    @property
    def known(self) -> bool:
        return self.doubt < min(_KNOWN_K, self._bound / 4)

    @property
    def at_bound(self) -> bool:
        return self.known and abs(self.mean) > 0.9 * self._bound

    def add(self, gap: float, response: float) -> None:
        true_gap = gap - self.mean
        weight = 1 / (1 + (true_gap / _NEAR_K) ** 2)
        expected = self._slope * true_gap
        unsure = (self._slope * self.doubt) ** 2 + self._slope_variance * true_gap**2
        spread = math.sqrt(self._noise / weight + unsure)
        miss = max(-_OUTLIER, min(_OUTLIER, (response - expected) / spread))
        response = expected + miss * spread

        self._surprise += (miss - self._surprise) / 4
        scatter = ((miss - self._surprise) / 0.8) ** 2  # about 0.9 while the noise is as we think
        self._noise = max(_LEAST_NOISE, self._noise * (1 + 0.06 * (scatter - 0.9)))
        self.surprised = abs(self._surprise) > _CHANGED / 2
        kept = 1 - weight / _MEMORY
        if abs(self._surprise) > _CHANGED:
            kept = 1 / max(self._sums[0], 2)  # all the old checks together now count as one
            self._surprise = 0.0
        for i, term in enumerate((1, gap, gap * gap, response, gap * response)):
            self._sums[i] = kept * self._sums[i] + weight * term
        self._fit()

    def _line(self, offset: float) -> "tuple[float, float, float]":
        """The best line through that offset: log odds against a dead fan, slope, its variance."""
        ones, gaps, squares, responses, products = self._sums
        leverage = max(0, squares - offset * (2 * gaps - offset * ones)) / self._noise
        pull = (products - offset * responses) / self._noise
        variance = 1 / (leverage + 1 / _SLOPE_VARIANCE)
        slope = max(_LEAST_SLOPE, (pull + _SLOPE / _SLOPE_VARIANCE) * variance)
        cost = (slope - _SLOPE) ** 2 / _SLOPE_VARIANCE - math.log(variance / _SLOPE_VARIANCE)
        return slope * pull - (slope * slope * leverage + cost) / 2, slope, variance

    def _fit(self) -> None:
        step_k = self._bound / _STEPS
        steps = range(-_STEPS, _STEPS + 1)
        best = max(0, max(self._line(i * step_k)[0] for i in steps))
        total = dead = offsets = squares = slopes = slope_squares = 0.0
        for i in steps:
            offset = i * step_k
            odds, slope, variance = self._line(offset)
            prior = math.exp(-2 * (i / _STEPS) ** 2)  # the bound is two standard deviations
            working = prior * math.exp(odds - best)
            idle = prior * _DEAD_FAN_ODDS * math.exp(-best)
            total += working + idle
            dead += idle
            offsets += (working + idle) * offset
            squares += (working + idle) * offset * offset
            slopes += working * slope
            slope_squares += working * (slope * slope + variance)
        self.mean = offsets / total
        self.doubt = math.sqrt(max(0, squares / total - self.mean**2))
        self._slope = slopes / total
        self._slope_variance = max(0, slope_squares / total - self._slope**2)
        self.no_effect = dead / total > (0.5 if self.no_effect else 0.99)
