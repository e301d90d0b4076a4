"""`humidity.moisture` for whole columns, from tables that it fills itself.

Vapour is proportional to RH, the dew point depends on the vapour pressure alone, and g/kg on its
share of the air's. So one row of saturated airs holds every answer, with no second formula.
"""

import math
from functools import cache

import numpy as np

import humidity
from dewpilot.logs.read.units import Values

ERROR = 2e-5  # at most, in °C, g/m³ and g/kg


@cache
def _saturated() -> tuple[Values, ...]:
    """°C, and the logarithms of hPa, g/m³ and g/kg, which are nearly straight lines."""
    ts = np.linspace(-60, 60, 6001)
    rows = [(humidity.vapour_pressure(t, 100), *humidity.moisture(t, 100)[1:]) for t in ts.tolist()]
    return ts, *np.log(rows).T.copy()


def moisture(t: Values, rh: Values, p: Values) -> Values:
    """Three rows: dew point, g/m³ and g/kg. NaN for a gap, and for airs beyond the tables."""
    ts, vapours, absolutes, mixings = _saturated()
    share = np.log(np.where(rh > 0, rh / 100, math.nan))
    vapour = _between(t, ts, vapours) + share
    at_standard = vapour + np.log(humidity.STANDARD_PRESSURE / p)
    return np.array(
        [
            _between(vapour, vapours, ts),
            np.exp(_between(t, ts, absolutes) + share),
            np.exp(_between(at_standard, vapours, mixings)),
        ]
    )


def _between(at: Values, xs: Values, ys: Values) -> Values:
    return np.interp(at, xs, ys, math.nan, math.nan)
