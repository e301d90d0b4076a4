"""The user's own table, in its own dialect, with more columns."""

import math
import re
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from dewpilot.logs.read.block import Block
from dewpilot.logs.read.dialect import SPACES, Dialect
from dewpilot.logs.read.order import AIRS, ROW, airs_of, in_time_order, sort_rows
from dewpilot.logs.read.reader import ABSENT, Log
from dewpilot.logs.read.table import Table
from dewpilot.logs.read.units import Values, read_number
from dewpilot.quantities import Quantity

from .book import can_extend, write_book
from .derive import Deriver
from .writer import (
    Cell,
    as_text,
    is_workbook,
    may_hold_formula,
    quoted,
    row_writer,
    sheet_time,
    text_output,
)

_Part = tuple[Block, list[list[str]]]  # and the columns to add to it
_PLAIN_NUMBER = re.compile(r"\s*[-+]?(?:0|[1-9]\d{0,14})(?:[.,]\d+)?(?:[eE][-+]\d\d?)?\s*")


def write_extended(
    log: Log, path: str | None, extras: list[Quantity], pressure: float | None
) -> None:
    table = log.table
    decimal = _decimal_mark(log)
    if is_workbook(path):
        deriver = Deriver(log, extras, pressure)
    else:
        gap = "---" if table.dialect.separator == SPACES else ""
        deriver = Deriver(log, extras, pressure, decimal, gap)
    names = _new_names(log, deriver.columns)
    sheet = table.source.sheet
    keeps_book = sheet and is_workbook(path) and can_extend(log, sheet)
    parts = _parts(log, deriver)
    parts = chain(list(islice(parts, 2)), parts)  # a short log is refused before any output
    if path and is_workbook(path):
        if sheet and keeps_book:
            write_book(log, sheet, path, names, parts)
        else:
            _write_sheet(log, path, names, parts, decimal)
        return
    text = _Text(table, names, decimal)
    with text_output(path, table.source.encoding if path else "utf-8") as file:
        for lines in chain([text.top()], map(text.lines, parts)):
            file.write(table.source.newline.join([*lines, ""]))


def _decimal_mark(log: Log) -> str:
    cells = "\n".join(chain.from_iterable(log.table.sample.column(c.index) for c in log.units))
    commas, points = (len(re.findall(rf"\d{mark}\d+(?![\d.,])", cells)) for mark in (",", r"\."))
    return "," if commas > points else "."


def _new_names(log: Log, columns: list[str]) -> list[str]:
    suffixes = [""]
    if log.layout.shape == "wide" and len(log.sensors) > 1:
        suffixes = ["_" + sensor.name.replace(" ", "_") for sensor in log.sensors]
    names = []
    for name in (column + suffix for suffix in suffixes for column in columns):
        while name in log.table.names:
            name += "_new"
        names.append(name)
    return names


def _parts(log: Log, deriver: Deriver) -> Iterator[_Part]:
    for block, airs in _long_airs(log) if log.layout.shape == "long" else _airs(log):
        yield block, [column for air in airs.swapaxes(0, 1) for column in deriver.cells(air)]


def _airs(log: Log) -> Iterator[tuple[Block, Values]]:
    for batch in log.batches():
        yield batch.block, batch.airs if log.layout.shape == "wide" else _own_air(batch.airs)


def _own_air(airs: Values) -> Values:
    """Of the one sensor that each row is about."""
    return np.take_along_axis(airs, (airs[:, :, :1] != ABSENT).argmax(1, keepdims=True), 1)


def _long_airs(log: Log) -> Iterator[tuple[Block, Values]]:
    """A row's other values lie anywhere in the file: sort by time, complete, and sort back."""
    chunks = sort_rows(in_time_order(log), AIRS + 3 * len(log.sensors), by=ROW)
    readings = chain.from_iterable(
        zip(rows[:, ROW].astype(int).tolist(), _own_air(airs_of(rows)), strict=True)
        for rows in chunks
    )
    waiting = list(islice(readings, 1))
    start = 0
    for block in log.table.blocks():
        airs = np.full((len(block.lines), 1, 3), math.nan)
        while waiting and waiting[0][0] < start + len(airs):
            row, airs[row - start] = waiting[0]
            waiting = list(islice(readings, 1))
        start += len(airs)
        yield block, airs


def _filled_width(table: Table) -> int:
    """Without the empty cells of a separator that ends every line."""
    rows = [table.names, *table.sample.rows]
    filled = (
        i for i in range(table.width, 0, -1) if any("".join(row[i - 1 : i]).strip() for row in rows)
    )
    return next(filled)


class _Text:
    """Lines with the new cells under the new names, however ragged they are."""

    def __init__(self, table: Table, names: list[str], decimal: str) -> None:
        self._in_quotes = decimal == table.dialect.separator
        self._table, self._names = table, names
        self._separator = table.dialect.separator
        self._width = _filled_width(table)

    def top(self) -> list[str]:
        table, separator = self._table, self._separator
        lines = [self._guarded(line, table.dialect.split(line)) for line in table.top]
        if table.name_line is not None:
            header = lines[table.name_line]
            if table.unnamed is not None:
                header = separator.join(quoted(n, separator) for n in table.header_cells(header))
            added = separator.join(self._names)
            lines[table.name_line] = self._line(header, table.dialect.split(header), added)
        elif table.is_epw:
            lines.append(separator.join(table.names[: self._width] + self._names))
        return lines

    def lines(self, part: _Part) -> list[str]:
        block, added = part
        lines, separator = block.lines, self._separator
        if may_hold_formula(lines, separator):
            lines = list(map(self._guarded, lines, block.rows))
        if self._table.dialect.labels:
            named = zip(self._names, added, strict=True)
            added = [[f"{name}={cell}" for cell in column] for name, column in named]
        if self._in_quotes:
            added = [[f'"{cell}"' for cell in column] for column in added]
        if block.widths == {self._width} and not self._table.dialect.spans:
            return list(map(separator.join, zip(lines, *added, strict=True)))
        return list(
            map(self._line, lines, block.rows, map(separator.join, zip(*added, strict=True)))
        )

    def _guarded(self, line: str, cells: list[str]) -> str:
        if self._table.dialect.labels:
            cells = Dialect(self._separator).split(line)
        if all(as_text(cell) == cell for cell in cells):
            return line
        return self._separator.join(quoted(cell, self._separator) for cell in cells)

    def _line(self, line: str, cells: list[str], added: str) -> str:
        separator, spans = self._separator, self._table.dialect.spans
        if not line.strip(separator + " \t\x1a"):
            return line
        if self._table.dialect.labels:
            return line if len(cells) == 1 else f"{line.rstrip()}{separator}{added}"
        if spans:
            columns = zip(added.split(), self._names, strict=True)
            return line.ljust(spans[-1][1]) + "".join(c.rjust(len(n) + 2) for c, n in columns)
        if separator == SPACES:
            return f"{line.rstrip()} {added}"
        extra = len(cells) - self._width
        if extra <= 0 and line.count('"') % 2 == 0:
            return line + separator * (1 - extra) + added
        if extra > 0 and line.endswith(separator * extra):
            return line[: len(line) - extra + 1] + added + separator * extra
        cells = [quoted(cell, separator) for cell in cells] + [""] * -extra
        return separator.join([*cells[: self._width], added, *cells[self._width :]])


def _write_sheet(
    log: Log, path: str | None, names: list[str], parts: Iterator[_Part], decimal: str
) -> None:
    table = log.table
    width = _filled_width(table)
    readings = {column.index for column in log.units}
    with row_writer(path) as write:
        for line in table.top[: table.name_line]:
            write([line] if table.dialect.separator == SPACES else table.dialect.split(line))
        write(table.names[:width] + names)
        for block, added in parts:
            for cells, *new in zip(block.rows, *added, strict=True):
                row = [_typed(cell, decimal, i in readings) for i, cell in enumerate(cells)]
                row += [None] * (width - len(row))
                row[width:width] = [float(cell) if cell else None for cell in new]
                write(row)


def _typed(cell: str, decimal: str, is_reading: bool) -> Cell:
    """A number or a date if nothing is lost by that; else the text as it is."""
    other_mark = "." if decimal == "," else ","
    if _PLAIN_NUMBER.fullmatch(cell) and (is_reading or other_mark not in cell):
        return read_number(cell)[0]
    return sheet_time(cell)
