"""Any log in one fixed layout: a row for each time and sensor, oldest first."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain

import numpy as np

from dewpilot.logs.read.order import KEY, WALL, airs_of, in_time_order, iso_times, spelled
from dewpilot.logs.read.reader import ABSENT, Log
from dewpilot.logs.read.units import Values
from dewpilot.quantities import Quantity

from .derive import Deriver
from .writer import is_workbook, quoted, row_writer, sheet_time, text_output

COLUMNS = ("time", "sensor", "t_c", "rh", "p_hpa")


def write_tidy(log: Log, path: str | None, extras: list[Quantity], pressure: float | None) -> None:
    deriver = Deriver(log, extras, pressure)
    header = [*COLUMNS, *deriver.columns]
    parts = _parts(log)
    parts = chain([next(parts)], parts)  # a refusal comes before any output
    names = [sensor.name for sensor in log.sensors]
    if is_workbook(path):
        with row_writer(path) as write:
            write(header)
            for times, sensors, airs in parts:
                for time, sensor, *cells in zip(
                    times, sensors, *_cells(airs, deriver), strict=True
                ):
                    values = [float(cell) if cell else None for cell in cells]
                    write([sheet_time(time), names[sensor], *values])
        return
    names = [quoted(name, ",") for name in names]
    with text_output(path) as file:
        file.write(",".join(header) + "\n")
        for times, sensors, airs in parts:
            rows = zip(times, map(names.__getitem__, sensors), *_cells(airs, deriver), strict=True)
            file.write("\n".join([*map(",".join, rows), ""]))


def _cells(airs: Values, deriver: Deriver) -> list[list[str]]:
    readings = np.where(airs == ABSENT, math.nan, airs)
    return [spelled(column, _number).tolist() for column in readings.T] + deriver.cells(airs)


@lru_cache(1 << 14)
def _number(value: float) -> str:
    return f"{value:z.4f}".rstrip("0").rstrip(".")


def _parts(log: Log) -> Iterator[tuple[list[str], list[int], Values]]:
    """The times, sensors and airs of the rows to write: a repeat of the row before is not."""
    last = np.full((len(log.sensors), 5), math.nan)
    repeats = 0
    for rows in in_time_order(log):
        airs = airs_of(rows)
        wanted = airs[:, :, 0] != ABSENT
        for sensor, own in enumerate(wanted.T):
            readings = np.column_stack(
                [rows[own][:, [KEY, WALL]], np.nan_to_num(airs[own, sensor], nan=-999)]
            )
            readings = np.vstack([last[sensor], readings])
            new = (readings[1:] != readings[:-1]).any(1)
            last[sensor] = readings[-1]
            repeats += len(new) - int(new.sum())
            wanted[np.flatnonzero(own), sensor] = new
        which_row, which_sensor = np.nonzero(wanted)
        yield iso_times(rows[which_row]), which_sensor.tolist(), airs[wanted]
    if repeats and log.layout.shape != "long":
        log.notes.append(f"left out: {repeats:,} exact repeats")
