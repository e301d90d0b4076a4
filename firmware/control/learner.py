"""Learns from checks (check.py) by how much the sensors overstate the gap, and if the fan works.

A check's response is slope * (gap - offset): none where the true gap is zero. Every offset is
weighed by how well it fits. One beyond the sensors' tolerances takes strong evidence, and only an
overstatement is allowed there. Poor evidence leaves the estimate near zero, and its doubt large.
"""

import math

from micropython import const

from .totals import numbers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .reasons import RuleWarning

_STEPS = const(12)  # offsets tried between zero and the tolerances' bound
_MOST_OFFSET_K = const(9)
_WRONG_AIR_ODDS = const(0.01)  # of an offset beyond the bound, against one of zero
_SLOPE = const(0.1)  # what to expect across rooms, fans and sensor lags
_SLOPE_VARIANCE = const(0.03)
_LEAST_SLOPE = const(0.015)
_FIRST_NOISE = const(0.0144)  # the variance of a response, K²
_LEAST_NOISE = const(0.0009)
_NEAR_K = const(5)  # a check this far from the offset counts half: the line is not quite straight
_FAR_K = const(9)  # and one further than this only shows whether the fan works
_MEMORY = const(100)  # checks
_OUTLIER = const(2.5)  # standard deviations: laundry or an open door counts for no more
_SURPRISED = const(0.6)  # the recent misses' mean, in standard deviations
_WANDER_K = const(1.0)  # how far the offset may have moved, for each one of surprise beyond that
_WRONG_WANDER_K = const(0.15)  # from check to check, once the air is wrong
_KNOWN_K = const(0.4)
_CAUTION = const(0.4)  # of the doubt
_LEAST_CAUTION_K = const(0.15)
_WRONG_CAUTION = const(0.2)  # of the offset beyond the bound, which varies with the weather

# The evidence for a dead fan is a running sum of log odds that stops at zero (Page's CUSUM).
_HINTED = const(0.5)  # check again soon
_SUSPECTED = const(2.0)  # learn nothing meanwhile
_PROVEN = const(8.0)
_MOST_PER_CHECK = const(3.0)
_SLOPE_SPREAD = const(0.3)
_OFFSET_SLIP_K = const(1.0)  # a room may also be silent because the offset has moved
_LEAST_WORKING = const(0.03)
_NO_SLOPE = const(0.02)
_STILL_NOISE = const(0.005)  # K²: without a fan, little moves the room's air
_BENEFIT = const(0.5)  # of the doubt, for each check: weak signs must not add up
_NO_RECENT = (0, 0, 0, 0, 0, 0, _FIRST_NOISE)


class Learner:
    """`mean` and `doubt` are the offset's estimate and standard deviation.

    It is loaded for one check at a time: memory() and recent() carry it from one to the next.
    """

    def __init__(self, bound_k: float, stored: object = None, recent: object = None) -> None:
        self._bound = bound_k
        values = numbers(stored, 6, 1e5)
        # Weighted sums of 1, gap, gap², response and gap * response, then the noise.
        if not values or min(values[0], values[2]) < 0 or values[5] < _LEAST_NOISE / 2:
            values = [0, 0, 0, 0, 0, _FIRST_NOISE]
        self._sums, self._noise = values[:5], values[5]
        state = numbers(recent, len(_NO_RECENT), 1e5) or _NO_RECENT
        self._surprise, self._idle = state[0], state[1]
        self.no_effect, self.wrong_air = bool(state[2]), bool(state[3])
        # The same experiment in temperature: sums of chill² and chill * warming, and the noise.
        self._chills, self._warmings = max(0, state[4]), state[5]
        self._warming_noise = max(_LEAST_NOISE, state[6])
        self._fit()

    def memory(self) -> "list[float]":
        return self._sums + [self._noise]

    def recent(self) -> "list[float]":
        verdicts = [self._surprise, self._idle, int(self.no_effect), int(self.wrong_air)]
        return verdicts + [self._chills, self._warmings, self._warming_noise]

    @property
    def known(self) -> bool:
        return self.doubt < min(_KNOWN_K, self._bound / 4) or self.wrong_air

    @property
    def at_bound(self) -> bool:
        return self.known and abs(self.mean) > 0.9 * self._bound

    def warnings(self) -> "tuple[RuleWarning, ...]":
        if self.no_effect:
            return ("fan_no_effect",)
        if self.wrong_air:
            return ("wrong_air",)
        return ("sensors_disagree",) if self.at_bound else ()

    @property
    def suspects_fan(self) -> bool:
        return self._idle >= _HINTED and not self.no_effect

    @property
    def settled(self) -> bool:
        """Whether the next check can wait."""
        calm = not self.suspects_fan and abs(self._surprise) < _SURPRISED
        return self.no_effect or (calm and self.doubt < min(_KNOWN_K, self._bound / 4))

    @property
    def caution(self) -> float:
        """The kelvins of gap to ask for, beyond the offset."""
        beyond_k = max(0, self.mean - self._bound)
        return max(_LEAST_CAUTION_K, _CAUTION * self.doubt) + _WRONG_CAUTION * beyond_k

    def add(self, gap: float, response: float, chill: float = 0, warming: float = 0) -> None:
        """chill: by how much outside was colder; warming: the temperature's response."""
        true_gap = gap - self.mean
        idle = self._idle_odds(min(true_gap, _FAR_K), response, chill, warming)
        if self._slope < _NO_SLOPE:  # it has never shown any effect
            idle += _BENEFIT
        elif not self.no_effect:
            idle -= _BENEFIT
        self._idle = max(0, min(self._idle + idle, _PROVEN + _MOST_PER_CHECK))
        self.no_effect = self._idle > (0 if self.no_effect else _PROVEN)
        if self._idle > _SUSPECTED:
            return  # a dead fan's silence is not the sensors' doing
        self._learn_warming(chill, warming)
        if true_gap < _FAR_K:
            self._learn_offset(gap, response)

    def _idle_odds(self, true_gap: float, response: float, chill: float, warming: float) -> float:
        """The log odds, by one check, of a fan that moves no air."""
        slope = max(self._slope - math.sqrt(self._slope_variance), _LEAST_WORKING)
        unsure = slope**2 * (self.doubt**2 + _OFFSET_SLIP_K**2)
        odds = _odds_of_none(response, slope * true_gap, self._noise, unsure)
        expected, unsure = self._expected_warming(chill)
        odds += _odds_of_none(warming, expected, self._warming_noise, unsure)
        return max(-2 * _MOST_PER_CHECK, min(odds, _MOST_PER_CHECK))

    def _expected_warming(self, chill: float) -> "tuple[float, float]":
        """And its variance. No error in humidity can hide this response."""
        leverage = self._chills + self._warming_noise / _SLOPE_VARIANCE
        return chill * self._warmings / leverage, chill * chill * self._warming_noise / leverage

    def _learn_warming(self, chill: float, warming: float) -> None:
        expected, unsure = self._expected_warming(chill)
        variance = self._warming_noise + unsure + (_SLOPE_SPREAD * expected) ** 2
        scatter = min((warming - expected) ** 2 / variance, _OUTLIER**2)
        self._warming_noise = max(_LEAST_NOISE, self._warming_noise * (0.94 + 0.08 * scatter))
        kept = 1 - 1 / _MEMORY
        self._chills = kept * self._chills + chill * chill
        self._warmings = kept * self._warmings + chill * warming

    def _learn_offset(self, gap: float, response: float) -> None:
        true_gap = gap - self.mean
        weight = 1 / (1 + (true_gap / _NEAR_K) ** 2)
        expected = self._slope * true_gap
        unsure = (self._slope * self.doubt) ** 2 + self._slope_variance * true_gap**2
        spread = math.sqrt(self._noise / weight + unsure)
        miss = max(-_OUTLIER, min(_OUTLIER, (response - expected) / spread))
        response = expected + miss * spread

        before = abs(self._surprise)  # one wild check is no change
        self._surprise += (miss - self._surprise) / 4
        scatter = ((miss - self._surprise) / 0.8) ** 2  # about 0.9 while the noise is as we think
        self._noise = max(_LEAST_NOISE, self._noise * (1 + 0.06 * (scatter - 0.9)))
        wander_k = _WANDER_K * max(0, min(before, abs(self._surprise)) - _SURPRISED)
        if self.mean > -0.8 * self._bound or self._surprise < 0:  # else it can go no further
            self._loosen(wander_k + _WRONG_WANDER_K * self.wrong_air)
        kept = 1 - weight / _MEMORY
        for i, term in enumerate((1, gap, gap * gap, response, gap * response)):
            self._sums[i] = kept * self._sums[i] + weight * term
        self._fit()
        beyond_k = self.mean - self._bound
        self.wrong_air = beyond_k > (-self._bound / 5 if self.wrong_air else self.doubt)

    def _loosen(self, wander_k: float) -> None:
        """Know the offset less well by so much, and the slope as well as before."""
        ones, gaps, squares, responses, products = self._sums
        loose = (self._slope * wander_k) ** 2 / self._noise
        kept = 1 / (1 + loose * ones)
        squares -= loose * kept * gaps * gaps
        products -= loose * kept * gaps * responses
        self._sums = [kept * ones, kept * gaps, max(0, squares), kept * responses, products]

    def _line(self, offset: float) -> "tuple[float, float, float]":
        """The best line through that offset: its log odds, its slope, and the slope's variance."""
        ones, gaps, squares, responses, products = self._sums
        leverage = max(0, squares - offset * (2 * gaps - offset * ones)) / self._noise
        pull = (products - offset * responses) / self._noise
        variance = 1 / (leverage + 1 / _SLOPE_VARIANCE)
        slope = max(_LEAST_SLOPE, (pull + _SLOPE / _SLOPE_VARIANCE) * variance)
        cost = (slope - _SLOPE) ** 2 / _SLOPE_VARIANCE - math.log(variance / _SLOPE_VARIANCE)
        return slope * pull - (slope * slope * leverage + cost) / 2, slope, variance

    def _fit(self) -> None:
        step_k = self._bound / _STEPS
        # Before any check, nothing speaks for wrong air.
        steps = range(-_STEPS, 1 + (int(_MOST_OFFSET_K / step_k) if self._sums[0] else _STEPS))
        beyond = 1 if self.wrong_air else _WRONG_AIR_ODDS
        best = -math.inf
        total = offsets = squares = slopes = slope_squares = 0.0
        for i in steps:
            offset = i * step_k
            odds, slope, variance = self._line(offset)
            # The bound is two standard deviations.
            prior = math.exp(-2 * (i / _STEPS) ** 2)
            odds += math.log(max(prior, beyond) if i > 0 else prior)
            shrink = math.exp(min(0, best - odds))  # the sums are in units of the best so far
            best = max(best, odds)
            weight = math.exp(odds - best)
            total = shrink * total + weight
            offsets = shrink * offsets + weight * offset
            squares = shrink * squares + weight * offset * offset
            slopes = shrink * slopes + weight * slope
            slope_squares = shrink * slope_squares + weight * (slope * slope + variance)
        self.mean = offsets / total
        self.doubt = math.sqrt(max(0, squares / total - self.mean**2))
        self._slope = slopes / total
        self._slope_variance = max(0, slope_squares / total - self._slope**2)


def _odds_of_none(response: float, expected: float, noise: float, unsure: float) -> float:
    """The log odds that a response is noise alone, against its being what a working fan gives."""
    variance = noise + unsure + (_SLOPE_SPREAD * expected) ** 2
    noise = min(noise, _STILL_NOISE)
    misfit = (response - expected) ** 2 / variance - response * response / noise
    return (misfit + math.log(variance / noise)) / 2
