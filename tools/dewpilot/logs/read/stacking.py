"""Several sensors in one pair of columns, found from the data where no heading says so."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from .block import Block
from .columns import MOST_SENSORS, Layout, keys_of
from .dialect import is_value
from .names import is_time_name
from .stamps import read_zone
from .table import Table
from .times import TimeColumns
from .units import numbers

_MOST_ROWS = 5000
_SLOWEST_TURN_S = 1800  # readings further apart may be one room's morning and evening


class Stacking:
    """`index` is the column that tells the sensors apart, if any; `repeats`, whether one is due."""

    def __init__(self, table: Table, layout: Layout, time: TimeColumns, taken: set[int]) -> None:
        self._table, self._time = table, time
        timed = [
            line
            for line, at in zip(table.sample.lines, time.times(table.sample), strict=True)
            if at
        ]
        self._sample = Block(0, timed or table.sample.lines, table.dialect)  # without a footer
        self._air = layout.sensors[0].t.index, layout.sensors[0].rh.index
        taken = taken | {*time.indexes} | {c.index for c in layout.candidates if c.meaning.kind}
        free = [index for index in range(table.width) if index not in taken]
        words = [index for index in free if self._may_name(index, digits=False)]
        numerals = [index for index in free if self._may_name(index, digits=True)]

        rows = self._at_first_times() if words else self._sample
        times, airs = keys_of(rows, time.indexes), keys_of(rows, self._air)
        clashes = _clashes(times, airs)
        self.repeats = clashes > 0 and 4 * clashes >= len(set(times))
        if self.repeats:
            crowd = max(Counter(times).values())
            candidates = words + numerals * (len(set(times)) > 2)
            found = [
                index
                for index in candidates
                if len(set(rows.column(index))) <= 2 * crowd
                and 10 * _clashes(keys_of(rows, (*time.indexes, index)), airs) <= clashes
            ]
        else:
            found = list(filter(self._take_turns, words))
        self.index = next(iter(found), None)

    def _may_name(self, index: int, digits: bool) -> bool:
        cells, name = keys_of(self._sample, (index,)), self._table.names[index]
        names = set(cells)
        if 10 * cells.count("") > len(cells) or len(names) > MOST_SENSORS:
            return False
        if is_time_name(name) or re.match("(?i)se[ck]|ms|milli", name):
            return False
        if digits:
            return all(map(str.isdigit, names))
        return not any(is_value(cell) or read_zone(cell.lower()) for cell in names)

    def _at_first_times(self) -> Block:
        """The rows that share their times with the first ones: a second sensor may come last."""
        table, indexes = self._table, self._time.indexes
        wanted = set(keys_of(self._sample, indexes)) - {""}
        lines: list[str] = []
        for block in table.blocks():
            times = keys_of(block, indexes)
            lines += (line for line, at in zip(block.lines, times, strict=True) if at in wanted)
            if len(lines) > _MOST_ROWS:
                break
        return Block(0, lines, table.dialect) if lines else self._sample

    def _take_turns(self, index: int) -> bool:
        """Whether the air leaps with each change of name, and is steady under one name."""
        sample = self._sample
        names = np.array(keys_of(sample, (index,)))
        changes = names[1:] != names[:-1]
        if changes.sum() < max(5, 0.4 * len(changes)):
            return False
        times = [time.replace(tzinfo=None) for time in self._time.times(sample) if time]
        steps = [abs((after - before).total_seconds()) for before, after in pairwise(times)]
        airs = np.column_stack([numbers(sample.column(column)) for column in self._air])
        order = np.argsort(names, kind="stable")
        across = np.abs(np.diff(airs, axis=0)).sum(1)[changes]
        within = np.abs(np.diff(airs[order], axis=0)).sum(1)[names[order][1:] == names[order][:-1]]
        across, within = across[np.isfinite(across)], within[np.isfinite(within)]
        if not (steps and len(across) and 2 * len(within) >= len(names)):
            return False
        quick = np.median(steps) <= _SLOWEST_TURN_S
        return bool(quick and np.median(across) > 5 * np.median(within) + 1)


def _clashes(keys: list[str], airs: list[str]) -> int:
    """How many readings come under a key that already has another."""
    read = {pair for pair in zip(keys, airs, strict=True) if pair[0].strip() and pair[1].strip()}
    return len(read) - len({key for key, _ in read})
