"""Wi-Fi and all that rests on it. With Wi-Fi off, nothing here is imported."""

import gc
import sys

from micropython import const

from firmware.transient import forget_since

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.station import Station

_SPARE_HEAP = const(30_000)  # the control loop's room to work in, beside one request
_COLLECT_WHILE_LOADING = const(2048)  # or the modules would lie strewn among garbage

# Each module's name for the owner, and the heap below which loading it is not worth a try.
PARTS = {
    "tasks": ("Wi-Fi", 20_000),
    "sntp": ("time", 3000),
    "routes": ("web server", 26_000),
    "mqtt": ("MQTT", 12_000),
}


def run(station: "Station", setup_portal: bool) -> None:
    """Run the station and the network side by side. Returns only if the network can't be loaded."""
    tasks = load(station, "tasks")
    if tasks:
        tasks.run(station, setup_portal)


def load(station: "Station", module: str) -> "Any":
    """Import a part of the network. None, and an event, if the fan would be left short of heap."""
    part, least_bytes = PARTS[module]
    before, usual_threshold = set(sys.modules), gc.threshold()
    cause = "too little memory"
    gc.threshold(_COLLECT_WHILE_LOADING)
    try:
        _need(_SPARE_HEAP + least_bytes)  # even a load that is undone leaves its names behind
        __import__("firmware.net." + module)
        _need(_SPARE_HEAP)
        return sys.modules["firmware.net." + module]
    except MemoryError:
        pass
    except ImportError as error:
        cause = str(error)
    finally:
        gc.threshold(usual_threshold)
    forget_since(before)
    gc.collect()
    station.events.add("network", f"{part} is off: {cause}")
    return None


def _need(free_bytes: int) -> None:
    gc.collect()
    if 0 < gc.mem_free() < free_bytes:  # 0: the interpreter keeps no count
        raise MemoryError
