"""Replay one or two recorded logs: choose the sensors, join them by time, write the answers."""

import argparse
import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta, timezone
from pathlib import Path

import numpy as np

from dewpilot.errors import UserError
from dewpilot.logs.progress import progress
from dewpilot.logs.read.names import place_of
from dewpilot.logs.read.options import chosen_options
from dewpilot.logs.read.order import KEY, OFFSET, ROW, as_datetime, iso_times
from dewpilot.logs.read.reader import Log, open_log
from dewpilot.logs.read.series import Series, check_zones, listed, load, named, placed
from dewpilot.logs.read.units import Values
from dewpilot.logs.write.writer import Cell, is_workbook, row_writer, sheet_time
from dewpilot.replay.engine import COLUMNS, Replay
from dewpilot.replay.stream import INPUT_COLUMNS
from firmware.air import Air
from firmware.sensing.sensor import Sensor

from .report import CAVEAT, Report

_STEP_FOR_CHANGES_S = 300
_LONGEST_JOIN_S = 6 * 3600  # a station's main reports; across more, a line says nothing of the air


def replay_files(
    args: argparse.Namespace, replay: Replay, report: Report, picture: str | None
) -> None:
    with open_log(args.file, chosen_options(args)) as log:
        series = load(log)
        logs, others = [log], None
        if args.outdoor_file:
            with open_log(args.outdoor_file, chosen_options(args, "--outdoor-")) as second:
                others = load(second)
            logs.append(second)
        indoor, outdoor = _choose(args, log, series, others, report.needs_outdoor)
        if indoor.changes_only:
            indoor = indoor.every(_STEP_FOR_CHANGES_S)
        times = _time_cells(log, indoor)
    outside = _joined(indoor, outdoor, logs[-1])
    for each in logs:
        each.report()

    fan = []
    with row_writer(args.output) as write:
        write(COLUMNS)
        answers = zip(times, _answers(replay, report, indoor, outside), strict=True)
        for time, cells in progress("replaying", " rows", answers, len(times)):
            write(_typed(time, cells) if is_workbook(args.output) else (time, *cells))
            fan.append(replay.controller.fan)
    if picture:
        from dewpilot.logs.write.picture import draw

        airs = {"indoor": indoor}
        if outdoor:  # only while the room was logged
            airs["outdoor"] = replace(indoor, airs=outside)
        title = f"What the fan would have done: {Path(args.file).name}"
        draw(picture, airs, np.array(fan, float), title, CAVEAT)


def _choose(
    args: argparse.Namespace,
    log: Log,
    series: list[Series],
    others: list[Series] | None,
    needs_outdoor: bool,
) -> tuple[Series, Series | None]:
    indoor = named(series, args.indoor, "--indoor") if args.indoor else None
    outdoors = others or [one for one in series if one is not indoor]
    outdoor = None
    if args.outdoor:
        outdoor = named(others or series, args.outdoor, "--outdoor")
    elif others or len(series) > 1:
        pair = not others and len(series) == 2
        outdoor = next(iter(placed(outdoors, "outdoor")), None)
        if outdoor is None and len(outdoors) == 1:
            outdoor = outdoors[0]
        elif outdoor is None and pair and len(rooms := placed(series, "indoor")) == 1:
            outdoor = series[series[0] is rooms[0]]
        elif outdoor is None and pair and len(args.t or ()) == 2:
            outdoor = series[1]
    if outdoor is None and (needs_outdoor or others):
        raise _no_outdoor(log, others or series)
    rooms = [one for one in series if one is not outdoor]
    if indoor is outdoor is not None or not rooms:
        raise UserError("one sensor can't be both indoors and outdoors: check --outdoor")
    if indoor is None:
        indoor = (placed(rooms, "indoor") or placed(rooms, "") or rooms)[0]
        if others and outdoor:
            places = _place(indoor, args.file), _place(outdoor, args.outdoor_file)
            if places == ("outdoor", "indoor"):
                raise UserError(
                    "by their names, the first log is the outdoor one: give the room's log first, "
                    f"or add --indoor {indoor.name!r} if that is the room"
                )
    if others:
        log.notes.append("taken as the room, as it was named first")
    if len(series) + len(others or ()) > 2 or (len(series) == 2 and indoor.name != "indoor"):
        against = f" against {outdoor.name!r}" if outdoor else ""
        log.notes.append(f"replayed: {indoor.name!r}{against} (--indoor and --outdoor pick others)")
    return indoor, outdoor


def _place(series: Series, path: str) -> str:
    return place_of(series.name) or place_of(Path(path).stem)


def _no_outdoor(log: Log, series: list[Series]) -> UserError:
    if len(series) == 1:
        return UserError(
            f"{log.name} has readings of one sensor, and a fan needs the outdoor air too: "
            "name a second log after it, such as a weather station's"
        )
    return UserError(f"no name says which of {listed(series)} is outdoors: add --outdoor SENSOR")


def _time_cells(log: Log, indoor: Series) -> list[str]:
    """ISO times. A file in the stream's own columns gets its own back, as a stream does."""
    if tuple(log.table.names) == INPUT_COLUMNS and log.time and log.time.iso:
        cells = [cell for block in log.table.blocks() for cell in block.column(0)]
        return [cells[row] for row in indoor.rows[:, ROW].astype(int).tolist()]
    return iso_times(indoor.rows)


def _joined(indoor: Series, outdoor: Series | None, log: Log) -> Values:
    """The outdoor air at each indoor time."""
    if outdoor is None:
        return np.full_like(indoor.airs, math.nan)
    check_zones(indoor, outdoor)
    if np.array_equal(indoor.rows[:, [KEY, ROW]], outdoor.rows[:, [KEY, ROW]]):
        return outdoor.airs  # the same rows, where an empty cell is a failed read
    limit_s = outdoor.longest_bridge_s
    if limit_s > _LONGEST_JOIN_S and not outdoor.changes_only:
        limit_s = _LONGEST_JOIN_S
        airs = outdoor.at(indoor.seconds, limit_s)
    else:
        airs = outdoor.at(indoor.seconds)
    joined = int(np.isfinite(airs[:, 0]).sum())
    if not joined:
        spans = (" to ".join(t[:10] for t in iso_times(s.rows[[0, -1]])) for s in (indoor, outdoor))
        raise UserError(
            "the indoor readings ({}) and the outdoor ones ({}) share no time: "
            "export the same days of both".format(*spans)
        )
    log.notes.append(
        f"joined by time: {joined:,} of {len(airs):,} indoor rows have outdoor air; "
        f"gaps over {limit_s / 60:.0f} min are not bridged"
    )
    return airs


def _answers(
    replay: Replay, report: Report, indoor: Series, outside: Values
) -> Iterator[tuple[str, ...]]:
    readings = np.column_stack([indoor.airs[:, :2], outside[:, :2]])
    offsets = np.nan_to_num(indoor.rows[:, OFFSET])
    zones = {offset: timezone(timedelta(seconds=offset)) for offset in set(offsets.tolist())}
    for seconds, offset, row in zip(
        indoor.seconds.tolist(), offsets.tolist(), readings, strict=True
    ):
        when = as_datetime(seconds + offset).replace(tzinfo=zones[offset])
        t_in, rh_in, t_out, rh_out = (None if math.isnan(v) else v for v in row.tolist())
        replay.feed(when, t_in, rh_in, t_out, rh_out)
        report.add(_air(replay.indoor, t_in, rh_in), _air(replay.outdoor, t_out, rh_out))
        yield replay.cells()


def _air(sensor: Sensor, t: float | None, rh: float | None) -> Air | None:
    """As corrected by the settings; as logged while the trust checks doubt it."""
    if t is None or rh is None:
        return None
    return sensor.air if sensor.raw == (t, rh) else Air(t, rh)


def _typed(time: str, cells: tuple[str, ...]) -> list[Cell]:
    return [sheet_time(time), *(float(c) if c[-1:].isdigit() else c for c in cells)]
