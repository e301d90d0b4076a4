"""Lines that name their own values, as a serial monitor shows them: `Temp: 21.5 Hum: 50`."""

from collections import Counter

from .dialect import SPACES, Dialect, is_value, label_and_rest
from .names import meaning
from .units import is_number, is_unit


def find_labels(lines: list[str]) -> tuple[Dialect, list[str]] | None:
    """How to split them, and a name for each cell, if most lines label a temperature and an RH."""
    lines = lines[:: max(1, len(lines) // 50)]
    for separator in "\t;|," + SPACES:
        rows = Dialect(separator).split_all(lines)
        patterns = Counter(tuple(label_and_rest(cell)[0] for cell in row[:60]) for row in rows)
        labels, count = max(
            patterns.items(), key=lambda item: (sum(map(bool, item[0])) > 1, item[1])
        )
        if sum(map(bool, labels)) < 2 or 3 * count < len(lines):
            continue
        dialect = Dialect(separator, labels=labels)
        rows = [row[: len(labels)] for row in dialect.split_all(lines) if len(row) > 1]
        columns = [set(cells) for cells in zip(*rows, strict=True)]
        names = _names(labels, columns)
        kinds = {
            meaning(name).kind
            for name, cells in zip(names, columns, strict=True)
            if any(map(is_number, cells))
        }
        if {"t", "rh"} <= kinds and not (separator == "," and _cuts_numbers(names, rows[0])):
            return dialect, names
    return None


def _names(labels: tuple[str, ...], columns: list[set[str]]) -> list[str]:
    names = [""] * len(labels)
    group, waiting = "", ""  # as in `Indoor: T=21 H=50`; words that await their value
    for index, (label, cells) in enumerate(zip(labels, columns, strict=True)):
        word = min(cells) if len(cells) == 1 and not is_value(min(cells)) else None
        if label and waiting.endswith(":"):
            group, waiting = waiting[:-1], ""
        if word == "":
            waiting += f" {label}:" if label else ""
        elif label or waiting.endswith(":"):
            names[index], waiting = " ".join(f"{group} {waiting.rstrip(':')} {label}".split()), ""
        elif word and is_unit(word) and index and names[index - 1]:
            names[index - 1] += f" ({word})"
        else:
            waiting = f"{waiting} {word}" if word and word.isalpha() and not is_unit(word) else ""
    return names


def _cuts_numbers(names: list[str], row: list[str]) -> bool:
    """Whether the commas are decimal ones, as in `Temp: 21,5`."""
    return any(
        names[index] and not names[index + 1] and row[index].lstrip("-").isdigit()
        for index in range(len(row) - 1)
        if row[index + 1][:1].isdigit() and is_number(row[index + 1])
    )
