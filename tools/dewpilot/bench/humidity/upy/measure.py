"""Heap and time per call of every contender, as JSON. Runs on MicroPython only."""

import gc
import json
import math
import sys
import time

import humidity

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    Calls = list[tuple[float, ...]]

# MicroPython's gc and time have functions that CPython's lack.
_gc: "Any" = gc
_time: "Any" = time

# Through the everyday range, since the solvers' costs depend on the air.
_AIRS = [(t + 0.3, rh + 0.3, 975.0) for t in range(-20, 40, 6) for rh in range(10, 100, 17)]


class _Missing:
    """Stands in for enum and typing, of which PsychroLib wants three names."""

    class Enum:
        pass

    Optional = None

    @staticmethod
    def auto() -> object:
        return object()


# Sensirion's three equations, bare: the library's copies of them also check their arguments.
def _sensirion_dew_point(t: float, rh: float) -> float:
    h = (math.log10(rh) - 2) / 0.4343 + 17.62 * t / (243.12 + t)
    return 243.12 * h / (17.62 - h)


def _sensirion_absolute(t: float, rh: float) -> float:
    return 216.7 * (rh / 100 * 6.112 * math.exp(17.62 * t / (243.12 + t))) / (273.15 + t)


def _sensirion_mixing(t: float, rh: float, p: float) -> float:
    e = rh / 100 * 6.112 * math.exp(17.62 * t / (243.12 + t))
    return 622 * e / (p - e)


def _sensirion_one_by_one(calls: "Calls") -> None:
    for t, rh, p in calls:
        _sensirion_dew_point(t, rh)
        _sensirion_absolute(t, rh)
        _sensirion_mixing(t, rh, p)


def _looped(function: "Callable[..., object]", count: int) -> "Callable[[Calls], None]":
    """Arguments are spelt out, because function(*call) itself takes heap and time."""

    def one(calls: "Calls") -> None:
        for (a,) in calls:
            function(a)

    def two(calls: "Calls") -> None:
        for a, b in calls:
            function(a, b)

    def three(calls: "Calls") -> None:
        for a, b, c in calls:
            function(a, b, c)

    return (one, two, three)[count - 1]


def _cost(loop: "Callable[[Calls], None]", calls: "Calls") -> tuple[float, float]:
    """Bytes and µs per call. The time leaves out collecting those bytes again."""
    gc.collect()
    before = _gc.mem_alloc()
    loop(calls)
    heap = _gc.mem_alloc() - before
    repeats = 1 + 300_000 // heap  # long enough for a clock of whole µs
    start = _time.ticks_us()
    for _ in range(repeats):
        loop(calls)
    elapsed = _time.ticks_diff(_time.ticks_us(), start)
    return heap / len(calls), elapsed / (repeats * len(calls))


def main(rounds: int) -> None:
    modules: Any = sys.modules
    modules["enum"] = modules["typing"] = _Missing
    import psychrolib

    psychrolib.SI = psychrolib.UnitSystem()  # as an enum would have made it
    from .contenders import contenders

    jobs: list[tuple[str, str, Callable[[Calls], None], Calls]] = [
        ("lean", "moisture", _looped(humidity.moisture, 3), list(_AIRS)),
        ("Sensirion", "moisture", _sensirion_one_by_one, list(_AIRS)),
    ]
    for each in contenders():
        calls = [each.arguments(*air) for air in _AIRS]
        jobs.append((each.source, each.quantity, _looped(each.function, len(calls[0])), calls))
    gc.disable()
    # Taking turns, and keeping each one's best, leaves out whatever else the machine does.
    results = [[_cost(loop, calls) for _, _, loop, calls in jobs] for _ in range(rounds)]
    best = [min(result[index] for result in results) for index in range(len(jobs))]
    print(json.dumps([job[:2] + best[index] for index, job in enumerate(jobs)]))
