"""The heap: its size, and when it is collected.

Python's heap and the system's share one RAM. When an allocation fails, Python's doubles, or takes
all that the system has: the second time, that is what Wi-Fi lives on. Nothing can forbid this. So
the first growth is made as large as the system can spare, and the firmware keeps within it.
"""

import gc

import esp32
from micropython import const

_COLLECT_WHILE_LOADING = const(2048)  # bytes: else what stays lies strewn among the garbage
_ROOMY = const(30_000)
_FIRST_GROWTH = const(70_500)
_ANCHOR_SLOTS = const(16)
_PLENTY = const(400_000)  # with so much in one piece, as in PSRAM, growing does no harm

_anchor: "list[None]" = []


def reserve() -> None:
    """Call it before anything is loaded. A few blocks stay, or the new area would be given back."""
    global _anchor
    _anchor = [None] * (_FIRST_GROWTH // 4)
    del _anchor[2 * _ANCHOR_SLOTS :]
    while len(_anchor) > _ANCHOR_SLOTS:
        _anchor.pop()  # each halves the list's memory, in place


def room() -> int:
    """The bytes that can be had without harm to the system. Garbage counts as used."""
    largest: int = max([region[2] for region in esp32.idf_heap_info(esp32.HEAP_DATA)])
    return largest if largest >= _PLENTY else gc.mem_free() - largest  # it counts that block too


def has_room(size: int) -> bool:
    """It collects only if that may change the answer."""
    if room() < size:
        gc.collect()
    return room() >= size


def system_free() -> int:
    return sum([region[1] for region in esp32.idf_heap_info(esp32.HEAP_DATA)])


def collect_for_loading() -> None:
    gc.threshold(_COLLECT_WHILE_LOADING)


def collect_for_running() -> None:
    """With little room, code comes and goes all the time."""
    gc.collect()
    gc.threshold(room() // 4 if room() >= _ROOMY else _COLLECT_WHILE_LOADING)
