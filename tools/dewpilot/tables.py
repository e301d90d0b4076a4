"""Tables in the terminal."""

from collections.abc import Sequence

from tabulate import tabulate


def format_table(rows: Sequence[Sequence[object]], style: str = "github") -> str:
    """The first row is the heading. Markdown, the default, goes into the docs as it is."""
    return tabulate(rows, headers="firstrow", tablefmt=style, disable_numparse=True)
