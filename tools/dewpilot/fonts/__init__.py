"""The display's fonts. Each is drawn on a text sheet here, and compiled to a module for the board.

A sheet starts with the gap between its glyphs. Each block after that has a line of characters
(␣ is the space), and under each character its pixels.
"""

from collections.abc import Iterator
from pathlib import Path

from dewpilot import DEVICE_ROOT

SHEETS = sorted(Path(__file__).parent.glob("*.txt"))
_BYTES_PER_LINE = 22
_CHARACTERS_PER_LINE = 64


def module_path(sheet: Path) -> Path:
    return DEVICE_ROOT / "firmware" / "display" / "fonts" / f"{sheet.stem}.py"


def read_sheet(sheet: Path) -> tuple[int, dict[str, list[str]]]:
    """The gap, and each character's rows of pixels."""
    heading, *blocks = sheet.read_text(encoding="utf-8").strip().split("\n\n")
    glyphs = {}
    for block in blocks:
        for character, *rows in zip(*(line.split() for line in block.splitlines()), strict=True):
            if len({len(row) for row in rows}) != 1:
                raise ValueError(f"{sheet.name}: the rows of {character} differ in length")
            glyphs[character.replace("␣", " ")] = rows
    return int(heading.removeprefix("gap")), glyphs


def module_source(sheet: Path) -> str:
    gap, glyphs = read_sheet(sheet)
    (height,) = {len(rows) for rows in glyphs.values()}
    advances = bytes(len(rows[0]) + gap for rows in glyphs.values())
    cell = max(advances)
    characters = "".join(glyphs)
    lines = [
        f"# Made from {sheet.name} by `python -m dewpilot.fonts`.",
        "# fmt: off",
        f"HEIGHT = {height}",
        f"GAP = {gap}",
        f"CELL = {cell}",
        "CHARACTERS = (",
        *(
            f"    {characters[start : start + _CHARACTERS_PER_LINE]!r}"
            for start in range(0, len(characters), _CHARACTERS_PER_LINE)
        ),
        ")",
        "ADVANCES = (",
        *_literal(advances),
        ")",
        "BANDS = (",
    ]
    for top in range(0, height, 8):
        lines += _literal(b"".join(_band(rows[top : top + 8], cell) for rows in glyphs.values()))
        lines[-1] += ","
    return "\n".join([*lines, ")", ""])


def _band(rows: list[str], cell: int) -> bytes:
    """Up to eight rows as a byte for each column, with the top row in bit 0."""
    columns = zip(*rows, strict=True)
    packed = (sum(1 << y for y, pixel in enumerate(column) if pixel == "#") for column in columns)
    return bytes(packed).ljust(cell, b"\0")


def _literal(data: bytes) -> Iterator[str]:
    for start in range(0, len(data), _BYTES_PER_LINE):
        escaped = "".join(f"\\x{byte:02x}" for byte in data[start : start + _BYTES_PER_LINE])
        yield f'    b"{escaped}"'
