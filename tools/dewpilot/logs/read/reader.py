"""A log, understood: `open_log` settles what is what, then `Log.batches` streams the readings."""

import math
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from dewpilot.errors import UserError
from dewpilot.logs.progress import progress

from .block import Block
from .columns import Sensor, find_layout, keys_of
from .dialect import FOOTER, SPACES, is_data
from .names import find_name, meaning
from .options import AmbiguousError, Options
from .pairs import Column
from .source import open_sources
from .survey import Survey
from .table import Table, names_readings
from .times import check_one_clock, find_time, no_time
from .units import UNITS, Values, is_cut_short, numbers, possible

# In the place of a reading: the row is about another sensor. NaN is a gap.
ABSENT = math.inf

_ZERO_FRAMES_C = (0, -40, -45, -50)  # of a DHT22, an HDC1080, an SHT3x and an AHT20
_ROWS_COMPARED = 12
_FAN_NAMES = "fan|fanon|fanstate|lufter|ventilator"
_FAN_WORDS = dict.fromkeys(("on", "true", "yes", "an", "ein", "ja"), "1") | dict.fromkeys(
    ("off", "false", "no", "aus", "nein"), "0"
)
_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", SPACES: "spaces"}


@dataclass
class Batch:
    block: Block
    times: list[datetime | None]
    kept: NDArray[np.bool_]  # which rows are readings, and not blank, a remark or a footer
    airs: Values  # by row and sensor: °C, % and hPa
    fan: Values


class Log:
    def __init__(self, table: Table, options: Options) -> None:
        self.table = table
        self.name = table.name
        self.options = options
        self.layout = find_layout(table, options)
        survey = Survey(table, self.layout, options)
        self.sensors = self.layout.sensors
        if self.layout.shape == "wide" and len(self.sensors) > 2:  # a station's spare channels
            fitted = [sensor for sensor in self.sensors if not survey.is_empty(sensor.t)]
            self.sensors = fitted or self.sensors
        columns = dict.fromkeys(column for sensor in self.sensors for column in sensor.columns)
        if self.layout.shape == "wide":
            check_one_clock(table, options, self.layout.candidates)
        self.time = find_time(table, options, {column.index for column in columns})
        self.units: dict[Column, tuple[str, str]] = {}
        by_title: dict[str, tuple[str, str]] = {}  # stacked sensors share their columns
        for column in columns:
            if column.title not in by_title or self.layout.shape == "wide":
                by_title[column.title] = survey.unit_of(column)
            self.units[column] = by_title[column.title]
        self.fan_index = next(iter(find_name(table.names, _FAN_NAMES)), None)
        self.notes: list[str] = []  # more for the summary, from whoever uses the readings
        self._start_counting()

    def _start_counting(self) -> None:
        self.rows = self.skipped = self.usable = 0
        self._first_skipped = self._other_header = 0
        self._gaps: Counter[tuple[str, str]] = Counter()
        self._ends: list[datetime] = []

    def batches(self) -> Iterator[Batch]:
        """Every row below the header, in the file's order."""
        self._start_counting()
        source = self.table.source
        with progress("reading", "B", total=source.size) as bar:
            for block in self.table.blocks():
                yield self._read(block)
                bar.update(source.position - bar.n)
        if not self.usable:
            raise self._nothing_usable()

    def _nothing_usable(self) -> UserError:
        t, rh = self.sensors[0].t, self.sensors[0].rh
        firsts = (self.table.sample.column(column.index)[0].strip()[:20] for column in (t, rh))
        example = " (the first has {!r} and {!r})".format(*firsts) if t.key is None else ""
        return UserError(
            f"{self.name}: no row has a time with possible values in both {t.title} and "
            f"{rh.title}{example}: check them, or set {self.options.prefix}t-unit"
        )

    def _read(self, block: Block) -> Batch:
        count = len(block.lines)
        times: list[datetime | None] = self.time.times(block) if self.time else [None] * count
        kept = self._keep(block, times)
        self.rows += int(kept.sum())
        if known := self._ends + list(filter(None, times)):
            if self.layout.shape == "wide":
                self._ends = [known[0], known[-1]]
            else:  # one series may follow the other
                self._ends = [min(known, key=_wall_time), max(known, key=_wall_time)]

        keys = np.array(keys_of(block, self.layout.key_indexes), object)
        parsed: dict[tuple[int, str], Values] = {}
        series = {}
        for column, (unit, _) in self.units.items():
            if (column.index, unit) not in parsed:
                parsed[column.index, unit] = numbers(block.column(column.index), unit)
            written = parsed[column.index, unit]
            values = possible(written, column.meaning.kind, unit)
            mine = kept if column.key is None else kept & (keys == column.key)
            missing = int(np.count_nonzero(np.isnan(written) & mine))
            self._gaps[column.title, "missing"] += missing
            self._gaps[column.title, "impossible"] += int(np.isnan(values[mine]).sum()) - missing
            series[column] = np.where(mine, values, ABSENT)

        airs = np.full((count, len(self.sensors), 3), math.nan)
        for number, sensor in enumerate(self.sensors):
            for place, column in enumerate(sensor.columns):
                airs[:, number, place] = series[column]
            self._drop_zeros(sensor, airs[:, number])
        known_values = np.isfinite(airs[:, :, :2])
        whole = known_values.any(2) if self.layout.shape == "long" else known_values.all(2)
        self.usable += int(whole.sum())
        return Batch(block, times, kept, airs, self._fan(block))

    def _drop_zeros(self, sensor: Sensor, airs: Values) -> None:
        """For a failed read, many loggers write 0 degrees at 0 %, or decode a frame of zeros."""
        zero = numbers(["0"], self.units[sensor.t][0])[0]
        failed = (airs[:, 1] == 0) & ((airs[:, 0] == zero) | np.isin(airs[:, 0], _ZERO_FRAMES_C))
        airs[failed, :2] = math.nan
        for column in (sensor.t, sensor.rh):
            self._gaps[column.title, "impossible"] += int(failed.sum())

    def _keep(self, block: Block, times: list[datetime | None]) -> NDArray[np.bool_]:
        table = self.table
        kept = np.ones(len(times), bool)
        doubtful = set()
        if None in times:
            doubtful = {row for row, time in enumerate(times) if time is None}
        if block.widths != {table.width}:
            doubtful |= {row for row, cells in enumerate(block.rows) if len(cells) != table.width}
        cut_row = len(times) - 1 if self._ends_in_mid_number(block) else None
        if cut_row is not None:
            doubtful.add(cut_row)
        for row in sorted(doubtful):
            cells = block.rows[row]
            if row != cut_row and self._is_reading(cells, times[row]):
                continue
            kept[row] = False
            if any(character.isalnum() for character in block.lines[row]):
                self.skipped += 1
                self._first_skipped = self._first_skipped or block.first_line + row
                if not self._other_header and self._moves_columns(block.lines[row]):
                    self._other_header = block.first_line + row
        if self._other_header and kept[max(0, self._other_header - block.first_line) :].any():
            raise UserError(
                f"{self.name}: line {self._other_header} starts a table with other columns or "
                "units: split the file there"
            )
        return kept

    def _ends_in_mid_number(self, block: Block) -> bool:
        """Whether the logger stopped while it wrote a reading, so that 5 is left of 52.3."""
        if self.time is None or block.lines[-1] != self.table.source.open_line:
            return False
        last = len(block.rows[-1]) - 1
        if all(column.index != last for column in self.units):
            return False
        *before, cell = block.column(last)[-_ROWS_COMPARED:]
        return is_cut_short(cell, before)

    def _is_reading(self, cells: list[str], time: datetime | None) -> bool:
        table = self.table
        if table.dialect.separator == SPACES and len(cells) < table.width:
            return False  # there is no telling which cell is missing
        extra = [cell for cell in cells[table.width :] if cell.strip()]
        if extra and table.dialect.separator == "," and all(cell.isdigit() for cell in extra):
            sensor = self.sensors[0]
            if "." not in cells[sensor.t.index] + cells[sensor.rh.index]:
                return False  # decimal commas may have shifted the cells
        if time is not None:
            return True
        if self.time is None:
            return is_data(cells) and not FOOTER.match(cells[0])
        # A board writes no time until its clock is set.
        own = table.is_own or "t_c" in table.names
        blank = not any(cell.strip() for i, cell in enumerate(cells) if i in self.time.indexes)
        return own and blank and is_data(cells)

    def _moves_columns(self, line: str) -> bool:
        """Whether a row is a header, and unlike the first in a column that is read."""
        table = self.table
        if table.name_line is None or not names_readings(table.dialect.split(line)):
            return False
        headers = table.top[table.name_line], line
        indexes = {column.index for column in self.units}
        before, now = (
            [meaning(name)[:2] for index, name in enumerate(names) if index in indexes]
            for names in map(table.header_cells, headers)
        )
        return before != now

    def _fan(self, block: Block) -> Values:
        if self.fan_index is None:
            return np.full(len(block.lines), math.nan)
        cells = block.column(self.fan_index)
        shares = numbers([_FAN_WORDS.get(cell.strip().lower(), cell) for cell in cells])
        return np.clip(shares, 0, 1)

    def summary(self) -> list[str]:
        """What was understood, once the batches have been read."""
        table = self.table
        skipped = f"{self.skipped:,} skipped"
        if self.skipped:
            skipped += f" (no readable time or reading; the first is line {self._first_skipped})"
        separator = _SEPARATORS.get(table.dialect.separator, repr(table.dialect.separator))
        form = f"{table.source.encoding}, {'fixed width' if table.dialect.spans else separator}"
        counts = f"{self.rows:,} row{'s' * (self.rows != 1)}, {skipped}"
        lines = [f"{self.name}: {counts}" + f"; {form}" * (not table.source.is_sheet)]
        if line := table.source.garbled_line:
            lines.append(f"line {line} has a character that is lost, or in another --encoding")
        lines.append(self._time_summary())
        for sensor in self.sensors:
            name = repr(sensor.title[:60])[1:-1]
            lines.append(f"{name}: " + ", ".join(map(self._described, sensor.columns)))
        used = {column.title for column in self.units}
        unused = [
            column.title
            for column in self.layout.candidates
            if column.meaning.kind in ("t", "rh")
            and not column.meaning.doubtful
            and column.title not in used
        ]
        if unused and not self.options.t:
            lines.append("passed over, with no partner or no values: " + ", ".join(unused[:12]))
        reasons = dict.fromkeys((unit, why) for unit, why in self.units.values() if why)
        lines += [f"taken as {UNITS[unit].symbol}: {why}" for unit, why in reasons]
        gaps = [
            f"{count:,} {what} in {title}" for (title, what), count in self._gaps.items() if count
        ]
        lines.append("gaps: " + (", ".join(gaps) or "none"))
        return lines[:1] + [f"  {line}" for line in lines[1:] + self.notes]

    def _described(self, column: Column) -> str:
        doubt = " (perhaps at sea level)" * (column.meaning.kind == "p" and column.meaning.doubtful)
        return f"{column.title} in {UNITS[self.units[column][0]].symbol}{doubt}"

    def _time_summary(self) -> str:
        if self.time is None:
            return f"time: none; {no_time(self.table, self.options)}"
        parts = [" + ".join(map(self.table.title_of, self.time.indexes)), self.time.how]
        if self._ends:
            parts.append(" to ".join(f"{time:%d %b %Y %H:%M}" for time in self._ends))
            parts.append(str(self._ends[0].tzinfo or self.time.zone or "no zone"))
        return "time: " + ", ".join(filter(None, parts))

    def report(self) -> None:
        print("\n".join(self.summary()), file=sys.stderr)


@contextmanager
def open_log(path: str, options: Options | None = None) -> Iterator[Log]:
    """Understand a file ("-" for standard input), or raise UserError."""
    options = options or Options()
    with ExitStack() as files:
        refusals = []
        for source in open_sources(path, files, options.encoding, options.sheet):
            try:
                log = Log(Table(source), options)
                break
            except AmbiguousError:
                raise
            except UserError as refusal:  # a workbook's first sheet may be a cover
                refusals.append((source.size, refusal))
        else:
            raise max(refusals, key=lambda pair: pair[0])[1]
        yield log


def _wall_time(time: datetime) -> datetime:
    return time.replace(tzinfo=None)
