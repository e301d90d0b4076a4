"""The first thing sent to a board. It is short, as the firmware still fills the heap."""

import gc
import json
import sys

gc.collect()
facts = {
    "micropython": sys.implementation.version[:3],
    "mpy": getattr(sys.implementation, "_mpy", 0) & 0xFF,
    "machine": getattr(sys.implementation, "_machine", ""),
    "free_heap": gc.mem_free(),
}
print("answer", json.dumps(facts))
