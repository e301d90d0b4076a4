"""Any log as the hourly weather that the simulator wants."""

from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import numpy as np

import humidity
from dewpilot.errors import UserError

from .order import KEY, ROW, WALL, as_datetime
from .reader import open_log
from .series import Series, listed, load, placed
from .times import NOMINAL_START
from .units import Values

LONGEST_GAP_H = 24
_HOUR = 3600
_YEAR_H = 8760


@dataclass(frozen=True)
class Weather:
    hours: list[tuple[float, float, float]]  # °C, % RH, hPa
    first_hour: int  # of the year, 0 to 8759
    summary: tuple[str, ...] = ()  # what the reader understood


def read_weather(path: str | Path) -> Weather:
    """The log's outdoor sensor, or its only one, at each whole hour."""
    try:
        with open_log(str(path)) as log:
            series = load(log)
    except UserError as error:
        if " --" not in str(error):
            raise
        mend = "give that to `dewpilot convert --tidy`, and use what it writes"
        raise UserError(f"{error} ({mend})") from None
    choices = placed(series, "outdoor") or series
    if choices is series and len(series) > 1:
        raise UserError(
            f"{path} has the sensors {listed(series)}, and no name says which is outdoors: "
            "pick it with `dewpilot convert --tidy --t COLUMN --rh COLUMN`, and use what it writes"
        )
    outdoor = _as_one_year(choices[0])
    seconds = _whole_hours(path, outdoor)
    airs = replace(outdoor, changes_only=False).at(seconds, LONGEST_GAP_H * _HOUR)
    measured = np.isfinite(airs[:, 2])
    airs[:, 2] = (
        np.interp(seconds, seconds[measured], airs[measured, 2])
        if measured.any()
        else humidity.STANDARD_PRESSURE
    )
    start = as_datetime(seconds[0] + outdoor.rows[0, WALL] - outdoor.seconds[0])
    hours = [(t, rh, p) for t, rh, p in airs.tolist()]
    return Weather(hours, hour_of_year(start), tuple(log.summary()))


def hour_of_year(time: datetime) -> int:
    day = 28 if (time.month, time.day) == (2, 29) else time.day
    return int((time.replace(NOMINAL_START.year, day=day) - NOMINAL_START).total_seconds() // _HOUR)


def _as_one_year(series: Series) -> Series:
    """A typical year takes each month from another year: put them back in the file's order."""
    if len(series.rows) != _YEAR_H or np.ptp(series.seconds) < (_YEAR_H + 48) * _HOUR:
        return series
    order = np.argsort(series.rows[:, ROW])
    rows = series.rows[order]
    if np.count_nonzero(np.diff(rows[:, KEY]) != _HOUR) > 12:
        return series
    rows[:, KEY] = rows[0, KEY] + _HOUR * np.arange(_YEAR_H)
    return replace(series, rows=rows, airs=series.airs[order])


def _whole_hours(path: str | Path, series: Series) -> Values:
    known = np.isfinite(series.airs[:, :2]).all(1)
    seconds = series.seconds[known]
    steps = np.diff(seconds, append=seconds[-1])
    if steps.max() > LONGEST_GAP_H * _HOUR:
        start = as_datetime(series.rows[known][steps.argmax(), WALL])
        raise UserError(
            f"{path} has no readings for {steps.max() / _HOUR:,.0f} hours after "
            f"{start:%d %b %Y %H:%M}, past the limit of {LONGEST_GAP_H}: "
            "use the part before or after"
        )
    hours = np.arange(np.ceil(seconds[0] / _HOUR), seconds[-1] // _HOUR + 1) * _HOUR
    if len(hours) < 2:
        raise UserError(f"{path} covers less than two whole hours: give a longer log")
    return hours
