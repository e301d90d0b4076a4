"""Seeded chance that is the same on CPython and on MicroPython, whose `random` modules differ."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import TypeVar

    T = TypeVar("T")

_MODULUS = 2**31 - 1


class Chance:
    """Park and Miller's generator."""

    def __init__(self, seed: int) -> None:
        self._state = 1 + (seed + 1) * 1_234_567_891 % (_MODULUS - 1)

    def between(self, low: float, high: float) -> float:
        self._state = state = self._state * 48271 % _MODULUS
        return low + (high - low) * state / _MODULUS

    def below(self, count: int) -> int:
        return int(self.between(0, count))

    def pick(self, choices: "Sequence[T]") -> "T":
        return choices[self.below(len(choices))]
