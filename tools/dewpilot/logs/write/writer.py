"""Rows out to CSV or .xlsx, so that a spreadsheet never takes text for a formula."""

import csv
import io
import math
import os
import re
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import TextIO

from dewpilot.errors import UserError
from dewpilot.output import replacing

Cell = str | float | int | datetime | None
WriteRow = Callable[[Iterable[Cell]], None]

MOST_SHEET_ROWS = 1_048_576
_NOT_WRITTEN = (".xls", ".xlsm", ".ods", ".json", ".png", ".jpg", ".svg", ".pdf")

# A signed number, with or without a unit, an arrow and a run of dashes are no formulas.
_FORMULA = re.compile(r"\s*(?:[=@]|[-+](?![-+.,>\s]*$|[\d.,]+(?:[eE][-+]?\d+)?[\w °%℃℉]{0,6}$))")
_CELL_START = re.compile(r'\n[" \t]*+(?:[=@]|[-+](?![-\d.,]*"?\n))')
_ISO_TIME = re.compile(r"(?:19|20)\d\d-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d)?")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def as_text(cell: str) -> str:
    """The cell, behind an apostrophe if a spreadsheet would run it."""
    return "'" + cell if _FORMULA.match(cell) else cell


def may_hold_formula(lines: list[str], separator: str) -> bool:
    """A quick look at many lines, which errs on the safe side."""
    return bool(_CELL_START.search("\n".join(["", *lines, ""]).replace(separator, "\n")))


def quoted(cell: str, separator: str) -> str:
    """The cell as text in a line of CSV."""
    cell = as_text(cell)
    if any(character in cell for character in (separator, '"', "\n")):
        return '"' + cell.replace('"', '""') + '"'
    return cell


def sheet_time(cell: str) -> Cell:
    """An ISO time as a time, and other text as it is."""
    if _ISO_TIME.fullmatch(cell):
        with suppress(ValueError):
            return datetime.fromisoformat(cell)
    return cell


def is_workbook(path: str | Path | None) -> bool:
    return path is not None and Path(path).suffix.lower() == ".xlsx"


def check_table_path(path: str | None) -> None:
    """Refuse a name that promises another format than CSV or .xlsx."""
    if path and Path(path).suffix.lower() in _NOT_WRITTEN:
        raise UserError(f"can't write {path}: -o takes the rows, so end its name in .csv or .xlsx")


def check_output(path: str | None, *inputs: str | None) -> None:
    """Refuse to write over an input, under whatever name."""
    for name in filter(None, inputs):
        try:
            source = os.fstat(sys.stdin.fileno()) if name == "-" else os.stat(name)
            target = os.fstat(sys.stdout.fileno()) if path in (None, "-") else os.stat(str(path))
        except (OSError, ValueError):
            continue
        if stat.S_ISREG(source.st_mode) and os.path.samestat(source, target):
            raise UserError(f"{path or name} is the log being read: write to another file")


@contextmanager
def row_writer(path: str | Path | None, *, live: bool = False) -> Iterator[WriteRow]:
    """Yield a function that writes one row, to .xlsx by the name, else as CSV (None: stdout).

    None and NaN are empty cells. The file appears only once it is whole, unless `live`: then
    each CSV row is flushed, and whatever ends the run, the rows so far are kept.
    """
    if path is not None and is_workbook(path):
        with _sheet_writer(Path(path), live) as write_row:
            yield write_row
        return
    with text_output(path, live=live) as file:
        writer = csv.writer(file, lineterminator="\n")

        def write(row: Iterable[Cell]) -> None:
            writer.writerow(map(_csv_cell, row))
            if live:
                file.flush()

        yield write


@contextmanager
def text_output(
    path: str | Path | None, encoding: str = "utf-8", *, live: bool = False
) -> Iterator[TextIO]:
    if path is None or path == "-":
        if hasattr(sys.stdout, "reconfigure"):
            sys.stdout.reconfigure(encoding=encoding, errors="replace", newline="")
        yield sys.stdout
    elif live:
        with open(path, "w", encoding=encoding, newline="") as file:
            yield file
    else:
        with replacing(Path(path)) as draft:
            text = io.TextIOWrapper(draft, encoding, "replace", newline="")
            yield text
            text.detach()


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return as_text(cell)
    if isinstance(cell, datetime):
        return cell.isoformat()
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell


@contextmanager
def _sheet_writer(path: Path, live: bool) -> Iterator[WriteRow]:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("log")
    sheet.column_dimensions["A"].width = 25  # in less, a time shows as ####
    count = 0

    def sheet_cell(cell: Cell) -> object:
        if isinstance(cell, datetime) and cell.tzinfo:  # a workbook has no zones, but can show one
            offset = cell.replace(microsecond=0).isoformat()[19:]
            time = WriteOnlyCell(sheet, cell.replace(tzinfo=None))
            time.number_format = f'yyyy-mm-dd hh:mm:ss"{offset}"'
            return time
        if isinstance(cell, float) and not math.isfinite(cell):
            return None
        if not isinstance(cell, str):
            return cell
        if not cell:
            return None
        text = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", cell))
        text.data_type = "s"
        return text

    def write(row: Iterable[Cell]) -> None:
        nonlocal count
        count += 1
        if count > MOST_SHEET_ROWS:
            raise UserError(f"a sheet holds {MOST_SHEET_ROWS:,} rows: write to a .csv file instead")
        sheet.append([sheet_cell(cell) for cell in row])

    interruption = None
    with replacing(path) as draft:
        try:
            yield write
        except BaseException as error:
            if not live:
                sheet.close()
                raise
            interruption = error
        book.save(draft)
    if interruption:
        raise interruption
