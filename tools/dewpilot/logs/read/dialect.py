"""How a line falls into cells: at a separator, at spaces, or by fixed columns."""

import csv
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from dewpilot.errors import UserError

from .stamps import is_stamp
from .units import is_missing_mark, is_number

MOST_COLUMNS = 1000
SPACES = " "
FOOTER = re.compile(r"(?i)\W*(?:totals?|summe?|count|average|mean|mittelwert|m[ia][nx](?:imum)?)\b")

Span = tuple[int, int]

_MONTH = r"[A-Za-zä]{3,9}\.?"
# What belongs together in spite of a space: `31 Jan 2024`, `3:15 PM`, `20.5 °C`, `Temp (°C)`.
_TOKEN = re.compile(
    rf'"[^"]*"|(?:\d\d?\.? {_MONTH}|{_MONTH} \d\d?,?) (?:19|20)\d\d\b|\S+:\d\d [AaPp][Mm]\b'
    r"|\S+(?: (?:[°%℃℉]\S*|hPa\b|[(\[][^)\]]{0,40}[)\]]))*"
)
_LABEL = re.compile(r"([^\W\d_][^:=]{0,40}?)\s*[:=]\s*")
_PHRASE = re.compile(r"\S+(?: \S+)*")


def check_width(name: str, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise UserError(
            f"{name} has {columns:,} columns, past the limit of {MOST_COLUMNS:,}: "
            "a log has one reading a row"
        )


@dataclass(frozen=True)
class Dialect:
    separator: str
    spans: tuple[Span, ...] = ()  # where each column lies, in fixed-width text
    labels: tuple[str, ...] = ()  # what each cell begins with, in lines that name their values

    def split(self, line: str) -> list[str]:
        """Without their labels. A line with other labels is one cell: it is no reading."""
        cells = self._split(line)
        if not self.labels:
            return cells
        labels, rests = zip(*map(label_and_rest, cells or [""]), strict=True)
        return list(rests) if labels[: len(self.labels)] == self.labels else [line]

    def _split(self, line: str) -> list[str]:
        if self.separator != SPACES:
            if '"' in line:
                with suppress(csv.Error):
                    return next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
            return line.split(self.separator)
        cells = [token.strip('"') for token in _TOKEN.findall(line)]
        return self.place(line) if self.spans and len(cells) != len(self.spans) else cells

    def split_all(self, lines: list[str]) -> list[list[str]]:
        separator = self.separator
        if separator != SPACES and not self.labels:
            if '"' not in "".join(lines):
                return [line.split(separator) for line in lines]
            try:
                rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
            except csv.Error:
                rows = []
            if len(rows) == len(lines):  # else a stray quote has swallowed some
                return [row or [""] for row in rows]
        return [self.split(line) for line in lines]

    def place(self, line: str) -> list[str]:
        """Each word under the column that it lies in, or else nearest to."""
        cells = [""] * len(self.spans)
        for phrase in _PHRASE.finditer(line):
            crossed = sum(_overlap(phrase.span(), span) > 0 for span in self.spans)
            pieces = _TOKEN.finditer(line, *phrase.span()) if crossed > 1 else [phrase]
            for piece in pieces:
                overlaps = [_overlap(piece.span(), span) for span in self.spans]
                index = overlaps.index(max(overlaps))
                cells[index] = f"{cells[index]} {piece[0]}".strip()
        return cells


@lru_cache(maxsize=8192)
def label_and_rest(cell: str) -> tuple[str, str]:
    """`Temp: 21.5,` is Temp and 21.5. Either may be empty."""
    cell = cell.strip().rstrip(",;")
    match = _LABEL.match(cell)
    return (match[1], cell[match.end() :]) if match and not is_stamp(cell) else ("", cell)


def _overlap(one: Span, other: Span) -> int:
    """Negative for the distance between them."""
    return min(one[1], other[1]) - max(one[0], other[0])


@lru_cache(maxsize=8192)
def is_value(cell: str) -> bool:
    return len(cell) <= 64 and (is_number(cell) or is_stamp(cell))


def is_data(cells: list[str]) -> bool:
    """Whether a row holds readings: two values, or one beside a gap."""
    values = gaps = words = 0
    for cell in cells[:60]:
        if is_value(cell):
            values += 1
        elif is_missing_mark(cell):
            gaps += 1
        elif cell.strip():
            words += 1
    if values == 1 and not words:  # a time, and nothing was measured
        return len(cells) > 1
    return values > 0 and values + gaps >= 2 and not cells[0].startswith("#")


def find_dialect(lines: list[str]) -> Dialect:
    """The separator under which most lines hold readings."""
    declared = re.fullmatch(r'"?sep=([^\w"])"?\W*', lines[0], re.IGNORECASE)
    if declared and any(declared[1] in line for line in lines[1:]):
        return Dialect(declared[1])
    sample = lines[:: max(1, len(lines) // 100)]
    dialects = [Dialect(separator) for separator in "\t;|," + SPACES]
    counts = [sum(is_data(dialect.split(line)) for line in sample) for dialect in dialects]
    # Spaces cut most things into values, such as a date and a time, so they come last.
    return next(d for d, count in zip(dialects, counts, strict=True) if count >= 0.6 * max(counts))


def fixed_columns(data: list[str], header: str) -> tuple[Span, ...]:
    """The columns of aligned text, or none if the lines are not aligned."""
    if not any("  " in line.strip() for line in [*data, header]):
        return ()
    inked = bytearray(max(map(len, data)))
    for line in data:
        for token in _TOKEN.finditer(line):
            inked[token.start() : token.end()] = b"x" * len(token[0])
    spans = [match.span() for match in re.finditer(b"x+", inked)]
    usual = Counter(len(_TOKEN.findall(line)) for line in data).most_common(1)[0][0]
    if len(spans) < usual:
        return ()
    phrases = [phrase.span() for phrase in _PHRASE.finditer(header)]
    if len(phrases) > len(spans):  # a column with a name, but as yet no values
        spans += [one for one in phrases if all(_overlap(one, span) <= 0 for span in spans)]
    return tuple(sorted(spans))
