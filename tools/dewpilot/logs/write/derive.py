"""The quantities that convert adds, as text."""

from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

import humidity
from dewpilot.logs.read.reader import Log
from dewpilot.logs.read.units import Values
from dewpilot.quantities import QUANTITIES, Quantity

from . import bulk

USUAL = [QUANTITIES[name] for name in ("dew_point", "absolute", "mixing")]  # all to 0.01
_LOWEST, _HIGHEST = -6000, 16_000  # hundredths, as far as the tables reach


class Deriver:
    """Turns airs into cells. `decimal` is the decimal mark; `gap` stands for no value."""

    def __init__(
        self,
        log: Log,
        extras: list[Quantity],
        pressure: float | None,
        decimal: str = ".",
        gap: str = "",
    ) -> None:
        self._quantities = USUAL + [quantity for quantity in extras if quantity not in USUAL]
        self.columns = [quantity.column for quantity in self._quantities]
        self._log, self._decimal, self._gap = log, decimal, gap
        self._stand_in = pressure
        self._noted = False
        # A logger's readings come in steps, so the same air comes again and again.
        self._cell = lru_cache(1 << 13)(self._one_cell)

    def cells(self, airs: Values) -> list[list[str]]:
        """For each quantity, a cell for each row of °C, % and hPa."""
        known = np.isfinite(airs[:, 0] + airs[:, 1])
        t, rh, p = airs[known].T
        p = self._filled(p)
        texts = np.empty((len(self.columns), len(t)), object)
        sure = np.zeros(texts.shape, bool)

        # Where the tables' error could tip the last digit, the formula itself is asked.
        exact = 100 * bulk.moisture(t, rh, p)
        rounded = np.rint(np.nan_to_num(exact))
        sure[: len(USUAL)] = np.abs(exact - rounded) < 0.5 - 100 * bulk.ERROR
        texts[: len(USUAL)] = _hundredths(self._decimal)[rounded.astype(int) - _LOWEST]
        asked, rows = np.nonzero(~sure)
        arguments = (values.tolist() for values in (asked, t[rows], rh[rows], p[rows]))
        texts[asked, rows] = list(map(self._cell, *arguments))

        if known.all():
            return list(texts.tolist())
        with_gaps = np.full((len(texts), len(airs)), self._gap, object)
        with_gaps[:, known] = texts
        return list(with_gaps.tolist())

    def _one_cell(self, index: int, t: float, rh: float, p: float) -> str:
        quantity = self._quantities[index]
        if rh == 0 and quantity.name in ("dew_point", "frost_point", "cloud_base"):
            return self._gap
        try:
            text = quantity.format(quantity.compute(t, rh, p))
        except ValueError:  # such as g/kg where water boils
            return self._gap
        return text.replace(".", self._decimal) or self._gap

    def _filled(self, p: Values) -> Values:
        measured = np.isfinite(p)
        if measured.all():
            return p
        if self._stand_in is None:
            usual = np.median(p[measured]) if measured.any() else humidity.STANDARD_PRESSURE
            self._stand_in = float(usual)
        if not self._noted:
            self._noted = True
            self._log.notes.append(
                f"where a row has no pressure, g/kg counts on {self._stand_in:g} hPa (--pressure)"
            )
        return np.where(measured, p, self._stand_in)


@cache
def _hundredths(decimal: str) -> NDArray[np.object_]:
    texts = [f"{count / 100:.2f}".replace(".", decimal) for count in range(_LOWEST, _HIGHEST)]
    return np.array(texts, object)
