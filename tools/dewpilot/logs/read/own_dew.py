"""A log's own dew point, as a witness of what its other columns are."""

import math

import numpy as np

from dewpilot import arrays

from .columns import Layout, Sensor
from .pairs import Column
from .table import Table
from .units import UNITS, numbers

FITS_K = 0.3  # rounding, and the differences between good formulas
_MOST_TRIED = 8


class OwnDew:
    def __init__(self, table: Table, layout: Layout) -> None:
        self._sample = table.sample
        sensors = [] if layout.shape == "long" else layout.sensors
        self.sensors = [one for one in sensors if one.rh.meaning.kind == "rh"][:_MOST_TRIED]
        dews = [c for c in layout.candidates if c.meaning.kind == "dew" and c.key is None]
        self.columns = dews[:_MOST_TRIED]

    def unit_that_fits(self, sensors: list[Sensor]) -> str:
        """The one unit of temperature in which a dew point agrees with one of them, if any."""
        misses = {
            unit: min((self.miss_k(one.t, one.rh, unit) for one in sensors), default=math.inf)
            for unit in ("C", "F", "tenths")
        }
        best, other = sorted(("C", "F"), key=misses.__getitem__)
        if misses[best] < FITS_K and misses[other] > 1:
            return best
        # In damp air the units differ little, and a logger's rule of thumb may pass for °F.
        rough = min((self.miss_k(s.t, s.rh, "C", rough=True) for s in sensors), default=math.inf)
        best, other, _ = sorted(misses, key=misses.__getitem__)
        rival = misses[other] if best == "C" else min(misses[other], rough)
        return best if misses[best] < FITS_K < rival and 5 * misses[best] < rival else ""

    def miss_k(
        self, t: Column, rh: Column, unit: str, dew_unit: str = "", rough: bool = False
    ) -> float:
        """How far the nearest dew point column usually lies from this air's; inf if none tells."""
        misses = [math.inf]
        for dew in self.columns:
            ts, rhs = (
                numbers(self._sample.column(t.index), unit),
                numbers(self._sample.column(rh.index)),
            )
            own = ts - (100 - rhs) / 5 if rough else arrays.dew_point(ts, rhs)
            headed = dew.meaning.unit if dew.meaning.unit != t.meaning.unit else ""
            theirs = numbers(self._sample.column(dew.index), dew_unit or headed or unit)
            apart = np.abs(theirs - own)[rhs > 1]
            if np.isfinite(apart).sum() >= 3:
                misses.append(float(np.nanmedian(apart)))
        return min(misses)

    def least_miss_k(self, t: Column, rh: Column) -> float:
        """In the units of the headings, or in any where they have none."""
        units = [t.meaning.unit] if t.meaning.unit in UNITS else ["C", "F", "tenths"]
        return min(self.miss_k(t, rh, unit, dew) for unit in units for dew in ("", "C", "F"))
