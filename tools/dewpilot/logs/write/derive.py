"""The quantities that convert adds, as text."""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

import humidity
from dewpilot import arrays
from dewpilot.logs.read.reader import Log
from dewpilot.logs.read.units import Values
from dewpilot.quantities import QUANTITIES, Quantity

USUAL = [QUANTITIES[name] for name in ("dew_point", "absolute", "mixing")]

# Other quantities are worked out row by row.
_FOR_COLUMNS: dict[str, Callable[[Values, Values, Values], Values]] = {
    "dew_point": lambda t, rh, p: arrays.dew_point(t, rh),
    "frost_point": lambda t, rh, p: _frost_point(t, rh),
    "wet_bulb": arrays.wet_bulb,
    "absolute": lambda t, rh, p: arrays.absolute_humidity(t, rh),
    "mixing": arrays.mixing_ratio,
    "specific": arrays.specific_humidity,
    "vapour": lambda t, rh, p: arrays.vapour_pressure(t, rh),
    "saturation": lambda t, rh, p: arrays.saturation_pressure(t),
    "vpd": lambda t, rh, p: arrays.vapour_pressure_deficit(t, rh),
    "density": arrays.air_density,
    "enthalpy": arrays.enthalpy,
}
_LOWEST, _HIGHEST = -6000, 16_000  # in units of the last digit: the numbers spelled in advance
_TIE = 1e-4  # of the last digit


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
        texts = np.full((len(self.columns), len(airs)), self._gap, object)
        for index, column in enumerate(texts):
            column[known] = self._column(index, t, rh, p)
        return list(texts.tolist())

    def _column(self, index: int, t: Values, rh: Values, p: Values) -> NDArray[np.object_]:
        quantity = self._quantities[index]
        texts = np.full(len(t), self._gap, object)
        left = np.ones(len(t), bool)
        if formula := _FOR_COLUMNS.get(quantity.name):
            exact = formula(t, rh, p) * 10**quantity.digits
            counts = np.rint(exact)
            # Halfway between two digits, the scalar formula decides, as it does on a board.
            sure = (np.abs(exact - counts) < 0.5 - _TIE) & (counts >= _LOWEST) & (counts < _HIGHEST)
            texts[sure] = _spelled(quantity.digits, self._decimal)[
                counts[sure].astype(int) - _LOWEST
            ]
            left = ~sure & ~np.isnan(exact)
        airs = zip(t[left].tolist(), rh[left].tolist(), p[left].tolist(), strict=True)
        texts[left] = [self._cell(index, *air) for air in airs]
        return texts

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


def _frost_point(t: Values, rh: Values) -> Values:
    frost_point = arrays.frost_point(t, rh)
    return np.where(frost_point <= 0, frost_point, np.nan)


@cache
def _spelled(digits: int, decimal: str) -> NDArray[np.object_]:
    texts = (f"{count / 10**digits:.{digits}f}" for count in range(_LOWEST, _HIGHEST))
    return np.array([text.replace(".", decimal) for text in texts], object)
