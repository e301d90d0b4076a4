"""Signs that a column changes its meaning part of the way down."""

import numpy as np

from .names import meaning
from .pairs import Column
from .table import Table, names_readings
from .units import Values, is_number, is_unit, unit_named

ROWS_BEFORE = 3  # that a leap needs from the block before


def is_other_header(table: Table, line: str, units: dict[Column, str]) -> bool:
    """Whether a row that holds no readings gives another name or unit to a column that is read."""
    cells = table.header_cells(line)
    if table.name_line is not None and names_readings(table.dialect.split(line)):
        indexes = {column.index for column in units}
        before, now = (
            [meaning(name)[:2] for index, name in enumerate(names) if index in indexes]
            for names in (table.header_cells(table.top[table.name_line]), cells)
        )
        return before != now
    if line in table.top or len(cells) < table.width - 1:  # as before, or a remark
        return False
    for column, unit in units.items():
        cell = cells[column.index].strip("()[] ") if column.index < len(cells) else ""
        if not cell or is_number(cell):
            continue
        said = meaning(cells[column.index])
        now_in = unit_named(cell) if is_unit(cell) else said.unit
        if now_in and now_in != (column.meaning.unit or unit):
            return True
        if said.kind in ("t", "rh") and not said.doubtful and said.kind != column.meaning.kind:
            return column.key is None and column.meaning.kind in ("t", "rh")
    return False


def leap_of_unit(airs: Values) -> int | None:
    """The first row from which a steady air goes on in °F for °C, or the other way round."""
    t, rh = airs[:, 0], airs[:, 1]
    before, after = t[1:-2], t[2:-1]
    with np.errstate(invalid="ignore"):
        for row in np.flatnonzero(np.abs(after - before) > 15).tolist():
            low, high = sorted((before[row], after[row]))
            steady = max(abs(t[row + 1] - t[row]), abs(t[row + 3] - t[row + 2])) < 1
            if steady and abs(1.8 * low + 32 - high) < 1 and abs(rh[row + 2] - rh[row + 1]) < 3:
                return int(row) + 2
    return None
