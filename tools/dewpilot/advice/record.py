"""A log as hourly means, with its gaps and faults; and whether it can answer anything."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from dewpilot import arrays
from dewpilot.errors import UserError
from dewpilot.logs.read.order import WALL, as_datetime
from dewpilot.logs.read.series import Series
from dewpilot.logs.read.units import Values
from dewpilot.logs.read.weather import hour_of_year

from .board import Board
from .climate import saturation_pa
from .room import HOUR_S

Mask = NDArray[np.bool_]

LONGEST_DAYS = 400
SATURATED_RH = 97
_PARTS = 6  # of an hour
_LEAST_KNOWN = 0.6
_SLOWEST_S = 2 * HOUR_S
_LEAST_WEATHER_K = 1.0  # the outdoor dew point's standard deviation


@dataclass(frozen=True)
class Gap:
    kind: str  # no_rows, no_indoor, no_outdoor, no_fan, stuck_indoor or stuck_outdoor
    start: datetime
    hours: int


@dataclass(frozen=True)
class Record:
    """One value an hour. In an hour that isn't `known`, the outdoor air is bridged."""

    start: datetime
    t_in: Values
    rh_in: Values
    t_out: Values
    rh_out: Values
    fan: Values  # the share of the hour; 0 where the log doesn't say
    known: Mask
    held_c: Values  # the room's temperature while a heater may have held it up, else NaN
    loads: Values  # of laundry, hung up in this hour
    gaps: tuple[Gap, ...] = ()
    days_left_out: int = 0  # before the latest LONGEST_DAYS
    outdoor_late_h: int = 0  # The outdoor log's clock was so far ahead, which has been undone.
    first_s: float = 0  # the start, on the scale of the series' seconds
    strays: tuple[datetime, ...] = ()  # the times of rows that were left out, as far from the rest
    hygrostat_rh: float | None = None  # where a dehumidifier seems to have held the room
    step_h: int = 1  # more, only in what coarser() gives

    @property
    def hours(self) -> int:
        return self.step_h * len(self.known)

    @property
    def first_hour(self) -> int:
        return hour_of_year(self.start)

    @property
    def end(self) -> datetime:
        return self.start + timedelta(hours=self.hours)

    @property
    def loads_per_h(self) -> float:
        return float(self.loads.sum()) / (self.step_h * int(self.known.sum()))

    @property
    def pa_in(self) -> Values:
        return self.rh_in / 100 * saturation_pa(self.t_in)

    @property
    def pa_out(self) -> Values:
        return self.rh_out / 100 * saturation_pa(self.t_out)

    def coarser(self, step_h: int) -> "Record":
        """Means of so many hours."""

        def means(values: Values) -> Values:
            whole_steps = np.ma.masked_invalid(values[: self.hours // step_h * step_h])
            return np.asarray(whole_steps.reshape(-1, step_h).mean(1).filled(np.nan))

        t_in, rh_in = (means(np.where(self.known, x, np.nan)) for x in (self.t_in, self.rh_in))
        t_out = means(self.t_out)
        rh_out = 100 * means(self.pa_out) / saturation_pa(t_out)
        airs, use = (t_in, rh_in, t_out, rh_out), (means(self.held_c), step_h * means(self.loads))
        return Record(self.start, *airs, means(self.fan), np.isfinite(t_in), *use, step_h=step_h)


def hourly(indoor: Series, outdoor: Series, board: Board, outdoor_late_h: int = 0) -> Record:
    """`outdoor` has the same rows as `indoor`."""
    if indoor.step_s > _SLOWEST_S:
        raise UserError(
            f"the log has a reading every {indoor.step_s / HOUR_S:.0f} hours: "
            "record one an hour or more, best every 10 minutes"
        )
    both = np.flatnonzero(np.isfinite(indoor.airs[:, :2] + outdoor.airs[:, :2]).all(1))
    if not len(both):
        raise UserError("no row has both an indoor and an outdoor reading: record both at once")
    last = indoor.seconds[both[-1]]
    first = both[np.searchsorted(indoor.seconds[both], last - 24 * HOUR_S * LONGEST_DAYS)]
    hours = max(1, round((last - indoor.seconds[first]) / HOUR_S))
    edges = indoor.seconds[first] + HOUR_S * np.arange(hours + 1)
    times = edges[0] + (np.arange(_PARTS * hours) + 0.5) * HOUR_S / _PARTS
    parts = np.column_stack(
        [indoor.at(times)[:, :2], outdoor.at(times + HOUR_S * outdoor_late_h)[:, :2]]
    )
    airs = np.ma.masked_invalid(parts.reshape(hours, _PARTS, 4)).mean(1).filled(np.nan)
    fan = _fan_shares(indoor, edges)

    stuck = board.stuck(airs.round(2))
    stuck[:, 0] &= airs[:, 1] < SATURATED_RH  # A wet room holds a working sensor there.
    no_fan = np.isnan(fan) & np.isfinite(fan).any()
    blank_fan = np.histogram(indoor.seconds[np.isnan(indoor.fan)], edges)[0] > 0
    airs[no_fan & ~blank_fan] = np.nan  # the edge of a gap, which only the air reaches into
    no_indoor, no_outdoor = np.isnan(airs[:, 0]), np.isnan(airs[:, 2])
    troubles = {
        "no_rows": no_indoor & no_outdoor,
        "no_indoor": no_indoor & ~no_outdoor,
        "no_outdoor": no_outdoor & ~no_indoor,
        "no_fan": no_fan & ~no_indoor & ~no_outdoor,
        "stuck_indoor": _since_last_change(stuck[:, 0] & ~no_indoor, airs[:, 1]),
        "stuck_outdoor": _since_last_change(stuck[:, 1] & ~no_outdoor, airs[:, 3]),
    }
    start = as_datetime(indoor.rows[first, WALL])
    gaps = [
        Gap(kind, start + timedelta(hours=begin), end - begin)
        for kind, mask in troubles.items()
        for begin, end in _stretches(mask)
    ]
    airs[troubles["stuck_outdoor"], 2:] = np.nan
    return Record(
        start,
        airs[:, 0],
        airs[:, 1],
        bridged(airs[:, 2]),
        bridged(airs[:, 3]),
        np.nan_to_num(fan),
        ~np.any(list(troubles.values()), axis=0),
        np.full(hours, np.nan),
        np.zeros(hours),
        tuple(sorted(gaps, key=lambda gap: gap.start)),
        round((edges[0] - indoor.seconds[both[0]]) / HOUR_S / 24),
        outdoor_late_h,
        float(edges[0]),
    )


def _fan_shares(series: Series, edges: Values) -> Values:
    """A state stands until the next row. A share, as a board stores it, is of the time before."""
    stated = np.isfinite(series.fan)
    seconds, fan = series.seconds[stated], series.fan[stated]
    if len(fan) < 2:
        return np.full(len(edges) - 1, np.nan)
    steps = np.diff(seconds) * ~series.gaps_after(seconds)[:-1]
    shares = fan[1:] if (fan % 1).any() else fan[:-1]
    running, covered = (
        np.diff(np.interp(edges, seconds, np.append(0, np.cumsum(x))))
        for x in (steps * shares, steps)
    )
    return np.where(covered > 0, running / HOUR_S, np.nan)


def _stretches(mask: Mask) -> list[list[int]]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return list(edges.reshape(-1, 2).tolist())


def _since_last_change(stuck: Mask, rh: Values) -> Mask:
    """A board takes hours or days to be sure; in hindsight the whole stretch was false."""
    stretch = np.cumsum(np.abs(np.diff(rh, prepend=rh[0])) > 1e-6)
    return np.isin(stretch, stretch[stuck]) & np.isfinite(rh)


def bridged(values: Values) -> Values:
    known = np.flatnonzero(np.isfinite(values))
    return np.interp(np.arange(len(values)), known, values[known]) if len(known) else values


def check_enough(record: Record, least_days: int) -> None:
    """Refuse a log that is too short, too gappy or too flat, and say what to record."""
    again = f"{least_days} days or more, best three weeks"
    if record.hours < 24 * least_days - 1:
        raise UserError(
            f"the log is too short, with {record.hours / 24:.1f} days of indoor and outdoor air: "
            f"record {again}"
        )
    for place in ("indoor", "outdoor"):
        stuck_h = sum(gap.hours for gap in record.gaps if gap.kind == f"stuck_{place}")
        if stuck_h > (1 - _LEAST_KNOWN) * record.hours:
            raise UserError(
                f"the log is too flat: the {place} sensor is stuck for {stuck_h / 24:.0f} days. "
                f"Replace it, and record {again}"
            )
    if record.known.mean() < _LEAST_KNOWN:
        longest = max(record.gaps, key=lambda gap: gap.hours)
        raise UserError(
            f"the log has too many gaps: {record.known.mean():.0%} of its hours have readings, and "
            f"{_LEAST_KNOWN:.0%} are needed (the longest gap is {longest.hours:,} h from "
            f"{longest.start:%d %b %Y}). Give an unbroken part, or record {again}"
        )
    rh_in = record.rh_in[record.known]
    if np.ptp(rh_in) < 0.5:
        raise UserError(
            f"the log is too flat: the room stays at {np.median(rh_in):.0f} %RH. Either it is "
            "that wet, or the sensor is stuck or soaked: hang a dry one in the open air of the "
            f"room, away from wet walls, and record {again}"
        )
    if arrays.dew_point(record.t_out, record.rh_out)[record.known].std() < _LEAST_WEATHER_K:
        raise UserError(
            "the log is too flat: the outdoor air hardly changes, so the room has nothing to "
            f"answer. Hang that sensor outdoors in the shade, and record {again}"
        )


def daily_swing_k(t: Values) -> float:
    return float(np.abs(t[6:] - t[:-6]).mean())
