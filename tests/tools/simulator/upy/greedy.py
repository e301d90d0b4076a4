"""A main.py that tries the limits of the heap and the stack, before and after a reset."""

import gc
import json

import esp32
import machine


def system_free():
    return sum(region[1] for region in esp32.idf_heap_info(esp32.HEAP_DATA))


def depth():
    try:
        return 1 + depth()
    except RuntimeError:
        return 1


def fill(until):
    chain = None
    try:
        while not until():
            chain = (chain, [None] * 30)
    except MemoryError:
        seen["refused"] = True
        return None
    seen["system"].append(system_free())
    return chain


seen = {"system": [system_free()], "refused": False, "mem_free": gc.mem_free(), "calls": depth()}
if machine.reset_cause() == machine.PWRON_RESET:
    held = fill(lambda: system_free() < seen["system"][0])
    held = held, fill(lambda: system_free() < 2000)
    fill(bool)
    held = None
    print(json.dumps(seen))
    machine.reset()

anchor = [None] * 17_000
anchor.clear()
anchor.extend(range(16))
gc.collect()
seen["system"].append(system_free())
seen["heap"] = gc.mem_alloc() + gc.mem_free() - max(r[2] for r in esp32.idf_heap_info(4))
anchor.clear()  # one block is left
gc.collect()
seen["system"].append(system_free())
print(json.dumps(seen))
