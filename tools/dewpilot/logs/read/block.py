"""A few thousand lines of a table, cut into cells only as far as they are asked for."""

from functools import cached_property
from itertools import repeat

from .dialect import SPACES, Dialect


class Block:
    """Consecutive lines below the header, blank ones too."""

    def __init__(self, first_line: int, lines: list[str], dialect: Dialect) -> None:
        self.first_line = first_line
        self.lines = lines
        self._dialect = dialect

    @cached_property
    def rows(self) -> list[list[str]]:
        return self._dialect.split_all(self.lines)

    @property
    def widths(self) -> set[int]:
        """How many cells its rows have."""
        return {len(self._cells) // len(self.lines)} if self._cells else set(map(len, self.rows))

    def column(self, index: int) -> list[str]:
        width = len(self._cells) // len(self.lines)
        if index < width:
            return self._cells[index::width]
        return [row[index] if index < len(row) else "" for row in self.rows]

    @cached_property
    def _cells(self) -> list[str]:
        """All in one list, which is far quicker than a list a row; none unless rows are alike."""
        separator = self._dialect.separator
        text = separator.join(self.lines)
        if separator == SPACES or self._dialect.labels or '"' in text:
            return []
        alike = len(set(map(str.count, self.lines, repeat(separator)))) == 1
        return text.split(separator) if alike else []
