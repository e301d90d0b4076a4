"""One experiment: pause a running fan, and see how the room's dew point answers.

    block     0    1    2    3    4    5    6
    fan      on   on  on|off off off|on on   on

The dew point is averaged over blocks 0, 2, 4 and 6. Their third difference is blind to a drift
and to a bend in it, which is what weather and a slow sensor add, and leaves the response to the
pause. It comes from the indoor sensor alone, so the sensors' offset is no part of it.
"""

_WEIGHTS = (0.5, 0, -1.5, 0, 1.5, 0, -0.5)


class Check:
    """Once done: `gap` is the mean gap as the sensors gave it, and `response` the room's, in K."""

    def __init__(self, now: int, block_s: int, dew_point: float, gap: float) -> None:
        self._began = now
        self._block_s = block_s
        self._age_s = 0
        self._dew_point, self._gap = dew_point, gap
        self.gap = self.response = 0.0
        self.paused = self.resumed = self.done = False

    def add(self, now: int, dew_point: float, gap: float) -> None:
        block_s, age_s = self._block_s, now - self._began
        length_s = block_s * len(_WEIGHTS)
        at = self._age_s
        while at < min(age_s, length_s):  # along a line from the last reading, block by block
            block = at // block_s
            until = min(age_s, (block + 1) * block_s)
            share = ((at + until) / 2 - self._age_s) / (age_s - self._age_s)
            mean = self._dew_point + share * (dew_point - self._dew_point)
            self.response += _WEIGHTS[block] * mean * (until - at) / block_s
            self.gap += (self._gap + share * (gap - self._gap)) * (until - at) / length_s
            at = until
        self._age_s, self._dew_point, self._gap = age_s, dew_point, gap
        self.paused = age_s >= 2.5 * block_s
        self.resumed = age_s >= 4.5 * block_s
        self.done = age_s >= length_s
