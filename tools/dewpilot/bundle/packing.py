"""Lay the linked units into packs, from which upy/packs.py loads them on a board."""

import re
from collections.abc import Mapping
from itertools import count

from .compiler import compile_source
from .link import Unit
from .names import BUILT_IN
from .units import APP, ENTRIES

#: What app.py is given as a start: it holds the loader.
PREAMBLE = "from . import packs; load_unit = packs.load; "

_INDEX_PIECE = 256  # the board reads so much at a time
_PACK_BYTES = 20_400  # five blocks: an update needs room to copy its largest file
# What a board that had release 1 can do without, between the two steps of its upgrade (ota.py).
_EXTRA = re.compile(
    r"mqtt|\.ble|scanner|survey|thermometer|plug|http_client|net\.(alerts|secure|access_point)"
    r"|calibration|routes\.(?!status|update)|pages\.(?!overview|compact|alerts|message|weather)"
    r"|display\.lone"
)
_IMPORT = re.compile(r"(?<!\w )\b(?:from (_\w+) import (\w+)|import (_\w+)) as (\w+)")  # of a unit


def compiled(units: Mapping[str, Unit]) -> dict[str, bytes]:
    labels = _labels(units)
    return {
        root: compile_source(_through_loader(root, unit.source).encode(), labels[root])
        for root, unit in units.items()
    }


def files(units: Mapping[str, Unit], contents: Mapping[str, bytes]) -> dict[str, bytes]:
    """The entries, the packs and their index, and the map for tracebacks."""
    made: dict[str, bytes] = {}
    index = ""
    for root, content in contents.items():
        if root in ENTRIES:
            made[f"firmware/{root.partition('.')[2] or '__init__'}.mpy"] = content
            continue
        for number in count():
            pack = ("x" if _EXTRA.search(root) and "groups" not in root else "") + str(number)
            before = made.get(f"firmware/pack{pack}.bin", b"")
            if not before or len(before) + len(content) <= _PACK_BYTES:
                break
        made[f"firmware/pack{pack}.bin"] = before + content
        line = f"/{units[root].name} {pack} {len(before)}\n"
        left = -len(index) % _INDEX_PIECE
        index += "\n" * (left if left < len(line) else 0) + line
    lines = "".join(
        f"{label} {offset} {path}\n"
        for root, label in _labels(units).items()
        for path, offset in units[root].offsets.items()
    )
    return made | {"firmware/packs.txt": index.encode(), "firmware/lines.txt": lines.encode()}


def _labels(units: Mapping[str, Unit]) -> dict[str, str]:
    """What a traceback calls each unit: a name that MicroPython holds anyway."""
    free = (name for name in sorted(BUILT_IN) if name.isalpha() and name != "sensors")
    return {root: root if root in ENTRIES else next(free) for root in units}


def _through_loader(root: str, source: str) -> str:
    """An import would leave the unit's name and its path in the heap for good."""

    def call(match: re.Match[str]) -> str:
        name = match[1] or match[3]
        unit = f"load_unit({name[1:] if name[1:].isdigit() else repr(name)})"
        return f"{match[4]} = {unit}" + (f".{match[2]}" if match[2] else "")

    source, calls = _IMPORT.subn(call, source)
    if root == APP:
        return source.replace("__import__(", "load_unit(")
    first, rest = source.split("\n", 1)
    return (
        f"{first}\nfrom {APP} import load_unit; {rest}".replace("; \n", "\n") if calls else source
    )
