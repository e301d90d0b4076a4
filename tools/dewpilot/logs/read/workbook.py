"""The sheets of an .xlsx file as CSV, so that one reader serves both."""

import csv
import io
import re
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from typing import IO, Any, NamedTuple

from dewpilot.errors import UserError
from dewpilot.logs.progress import progress
from dewpilot.logs.write.writer import MOST_SHEET_ROWS

from .dialect import check_width

MOST_UNPACKED_MB = 200
_MOST_PACKING = 100  # a sheet of readings shrinks about tenfold
_MOST_SHEETS = 20
_SHOWN_OFFSET = re.compile(r'"([-+]\d\d:\d\d)"$')  # as `log` and `pull` write it


class Sheet(NamedTuple):
    """Where in a workbook a text comes from."""

    file: IO[bytes]
    megabytes: float  # of the whole workbook, unpacked
    title: str
    rows: int
    columns: int


def sheets_as_text(
    name: str, file: IO[bytes], wanted: str | None
) -> Iterator[tuple[Sheet, IO[bytes]]]:
    """The wanted sheet and its text, or else each sheet in turn."""
    from openpyxl import load_workbook

    with _refusing_damage(name):
        megabytes = _check_archive(name, file)
        book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
    sheets = [sheet for sheet in book.worksheets if wanted in (None, sheet.title)]
    if not sheets:
        raise UserError(f"{name} has no sheet {wanted!r}, only {', '.join(book.sheetnames)}")
    for sheet in sheets[:_MOST_SHEETS]:
        with _refusing_damage(name):
            text, rows, columns = _as_csv(name, sheet)
        yield Sheet(file, megabytes, sheet.title, rows, columns), text


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which don't matter here
            yield
    except (UserError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets its parsers' own errors through, of many types
        raise UserError(f"{name} is a damaged workbook: export it again, or as CSV") from error


def _check_archive(name: str, file: IO[bytes]) -> float:
    with zipfile.ZipFile(file) as archive:
        parts = archive.infolist()
    if not any(part.filename.startswith("xl/") for part in parts):
        raise UserError(f"{name} is an archive, not an .xlsx workbook: unpack it or save it as CSV")
    megabytes = sum(part.file_size for part in parts) / 1e6
    packed = sum(part.compress_size for part in parts) / 1e6
    limit = min(MOST_UNPACKED_MB, max(10, _MOST_PACKING * packed))
    if megabytes > limit:
        raise UserError(
            f"{name} unpacks to {megabytes:,.0f} MB, past the limit of {limit:.0f} MB: "
            "save it as CSV, which may have any size"
        )
    return megabytes


def _as_csv(name: str, sheet: Any) -> tuple[IO[bytes], int, int]:
    """The text, and how many rows and columns it has."""
    file = tempfile.TemporaryFile()  # noqa: SIM115
    text = io.TextIOWrapper(file, "utf-8", newline="")
    writer = csv.writer(text, lineterminator="\n")
    sheet.reset_dimensions()  # many programs state them wrongly
    number = columns = 0
    for number, row in enumerate(progress("unpacking", " rows", sheet.iter_rows()), 1):
        if number > MOST_SHEET_ROWS or file.tell() > MOST_UNPACKED_MB * 1e6:
            raise UserError(f"{name} is past the limit for a workbook's size: save it as CSV")
        cells = [_as_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        check_width(name, len(cells))
        columns = max(columns, len(cells))
        if len(cells) == 1 and '"' not in cells[0]:  # a CSV file opened with the wrong separator
            text.write(cells[0] + "\n")
        else:
            writer.writerow(cells)
    text.flush()
    return text.detach(), number, columns


def _as_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime):  # stored as a fraction of a day, so a hair off the second
        offset = "".join(_SHOWN_OFFSET.findall(cell.number_format or ""))
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds") + offset
    if isinstance(value, time):
        return value.isoformat("seconds")
    if isinstance(value, int | float) and (cell.number_format or "").endswith(("0%", "#%")):
        return f"{100 * value:.12g}%"
    return str(value)
