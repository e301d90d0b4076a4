"""Rows of floats in a temporary file, so that a log of any length takes the same memory."""

import os
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from typing import IO

import numpy as np

from .order import KEY
from .units import Values

PART = 4096  # rows in memory at a time


class Shelf:
    """A table in time order, which grows at its end. Many shelves can share one file."""

    def __init__(self, file: IO[bytes], width: int) -> None:
        self.file = file
        self.part_keys: list[float] = []  # the time at which each part begins
        self._width = width
        self._offsets: list[int] = []  # where each batch of added rows lies in the file
        self._firsts = [0]  # the number of its first row; at the end, of all rows
        self._last_key = np.empty(0)
        self._steps: Counter[float] = Counter()

    def __len__(self) -> int:
        return self._firsts[-1]

    def add(self, rows: Values) -> None:
        if not len(rows):
            return
        keys = rows[:, KEY]
        self.part_keys += keys[-len(self) % PART :: PART].tolist()
        self._offsets.append(self.file.seek(0, os.SEEK_END))
        self._firsts.append(len(self) + len(rows))
        self.file.write(rows.tobytes())
        steps, self._last_key = np.diff(keys, prepend=self._last_key), keys[-1:].copy()
        steps = np.where(steps < 10, steps.round(3), steps.round())  # so that few are distinct
        self._steps.update(steps[steps > 0].tolist())

    def median_step_s(self) -> float | None:
        if not self._steps:
            return None
        steps = sorted(self._steps)
        counts = np.cumsum([self._steps[step] for step in steps])
        middles = np.searchsorted(counts, [(counts[-1] - 1) // 2, counts[-1] // 2], "right")
        return float(np.take(steps, middles).mean())

    def rows(self, start: int, stop: int) -> Values:
        start, stop = max(start, 0), min(stop, len(self))
        data = bytearray()
        while start < stop:
            batch = bisect_right(self._firsts, start) - 1
            count = min(stop, self._firsts[batch + 1]) - start
            self.file.seek(self._offsets[batch] + 8 * self._width * (start - self._firsts[batch]))
            data += self.file.read(8 * self._width * count)
            start += count
        return np.frombuffer(data).reshape(-1, self._width)

    def parts(self) -> Iterator[Values]:
        return (self.rows(start, start + PART) for start in range(0, len(self), PART))
