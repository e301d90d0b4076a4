"""The user's own workbook, with more columns on the log's sheet."""

import warnings
from collections.abc import Iterable
from copy import copy
from pathlib import Path
from typing import Any

from dewpilot.logs.read.block import Block
from dewpilot.logs.read.reader import Log
from dewpilot.logs.read.workbook import Sheet
from dewpilot.output import replacing

MOST_MB = 50  # unpacked: to be edited, a workbook takes ten times as much memory


def can_extend(log: Log, sheet: Sheet) -> bool:
    """If not, only the log's table can be written, and a note says so."""
    rows = len(log.table.top) + sum(len(block.lines) for block in log.table.blocks())
    if sheet.megabytes > MOST_MB:
        why = f"the workbook unpacks to more than {MOST_MB} MB"
    elif sheet.columns < 2 or rows != sheet.rows:
        why = "its cells hold whole lines"
    else:
        return True
    log.notes.append(f"written: only the log's table, without other sheets or formats, as {why}")
    return False


def write_book(
    log: Log,
    sheet: Sheet,
    path: str,
    names: list[str],
    parts: Iterable[tuple[Block, list[list[str]]]],
) -> None:
    from openpyxl import load_workbook
    from openpyxl.utils import get_column_letter

    with warnings.catch_warnings(record=True) as dropped:
        warnings.simplefilter("always")
        book = load_workbook(sheet.file)
        page = book[sheet.title]
        _keep_values(page, load_workbook(sheet.file, read_only=True, data_only=True)[sheet.title])
    log.notes += {
        f"of the workbook: {one.message}" for one in dropped if "removed" in str(one.message)
    }

    header = None if log.table.name_line is None else log.table.name_line + 1
    merged = [cells.max_col for cells in page.merged_cells.ranges if cells.max_row >= (header or 1)]
    first = max([sheet.columns, *merged]) + 1
    for column, name in enumerate(names, first):
        page.column_dimensions[get_column_letter(column)].width = len(name) + 2
        if header:
            cell, model = (
                page.cell(header, column, name),
                page.cell(header, log.sensors[0].t.index + 1),
            )
            for style in ("font", "fill", "border", "alignment"):
                setattr(cell, style, copy(getattr(model, style)))
    for block, added in parts:
        for column, cells in enumerate(added, first):
            for row, text in enumerate(cells, block.first_line):
                if text:
                    page.cell(row, column, float(text))
    for other in book.worksheets:
        other.sheet_view.tabSelected = other is page
    book.active = page
    with replacing(Path(path)) as draft:
        book.save(draft)


def _keep_values(page: Any, results: Any) -> None:
    """openpyxl saves a formula without its result, which would leave the log unreadable to us."""
    formulas = {(c.row, c.column): c for row in page.iter_rows() for c in row if c.data_type == "f"}
    if not formulas:
        return
    results.reset_dimensions()
    for row, values in enumerate(results.iter_rows(values_only=True), 1):
        for column, value in enumerate(values, 1):
            if value is not None and (cell := formulas.get((row, column))):
                cell.value = value
                if isinstance(value, str):
                    cell.data_type = "s"
