"""The quantities that convert adds, as text."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

import humidity
from dewpilot.quantities import QUANTITIES, Quantity

from .reader import Log
from .units import Values

USUAL = [QUANTITIES[name] for name in ("dew_point", "absolute", "mixing")]
_NO_AIR = -1  # as a humidity; NaN would miss the cache every time


class Deriver:
    """Turns airs into cells that are joined by `separator`, with `gap` for no value."""

    def __init__(
        self,
        log: Log,
        extras: list[Quantity],
        pressure: float | None,
        separator: str = ",",
        decimal: str = ".",
        gap: str = "",
    ) -> None:
        extras = [quantity for quantity in extras if quantity not in USUAL]
        self.columns = [quantity.column for quantity in USUAL + extras]
        self._log = log
        self._stand_in = pressure
        self._noted = False
        # A logger's readings come in steps, so the same air comes again and again.
        self._cells = lru_cache(1 << 15)(_formatter(extras, separator, decimal, gap))

    def cells(self, airs: Values) -> list[str]:
        """One string for each row of °C, % and hPa."""
        t, rh, p = airs.T
        known = np.isfinite(t + rh)
        unknown_p = ~np.isfinite(p)
        if (known & unknown_p).any():
            p = np.where(unknown_p, self._pressure(p[~unknown_p]), p)
        air = np.where(known, t, 0), np.where(known, rh, _NO_AIR), np.where(known, p, 0)
        return list(map(self._cells, *(values.tolist() for values in air)))

    def _pressure(self, measured: Values) -> float:
        if self._stand_in is None:
            self._stand_in = (
                float(np.median(measured)) if len(measured) else humidity.STANDARD_PRESSURE
            )
        if not self._noted:
            self._noted = True
            self._log.notes.append(
                f"where a row has no pressure, g/kg counts on {self._stand_in:g} hPa (--pressure)"
            )
        return self._stand_in


def _formatter(
    extras: list[Quantity], separator: str, decimal: str, gap: str
) -> Callable[[float, float, float], str]:
    template = separator.join(f"%.{quantity.digits}f" for quantity in USUAL)
    nothing = separator.join([gap] * (len(USUAL) + len(extras)))
    moisture = humidity.moisture

    def usual(t: float, rh: float, p: float) -> str:
        if rh == _NO_AIR:
            return nothing
        values = moisture(t, rh, p)
        if t > 60 or rh == 0 or -0.01 < values[0] < 0:  # boiling, bone dry, or "-0.00"
            return separator.join(_cell(quantity, t, rh, p) or gap for quantity in USUAL)
        return template % values

    def every(t: float, rh: float, p: float) -> str:
        if rh == _NO_AIR:
            return nothing
        cells = [usual(t, rh, p), *(_cell(quantity, t, rh, p) or gap for quantity in extras)]
        return separator.join(cells).replace(".", decimal)

    return usual if not extras and decimal == "." else every


def _cell(quantity: Quantity, t: float, rh: float, p: float) -> str:
    try:
        value = quantity.compute(t, rh, p)
    except ValueError:
        return ""
    no_dew = rh == 0 and quantity.name in ("dew_point", "frost_point", "cloud_base")
    return "" if no_dew or value is None or math.isnan(value) else quantity.format(value)
