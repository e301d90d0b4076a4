"""Firmware with one guard taken out, to show that the campaign can fail."""

import ast
from functools import cache
from pathlib import Path
from types import CodeType

from dewpilot.simulator.cpython.importer import Compiler, plain_code

# The file, the function, and the body that it gets instead.
GUARDS = {
    "expiry": ("firmware/sensing/sensor.py", "_limit_s", "return 86400"),
    "jump-check": ("firmware/sensing/trust.py", "accepts", "return True"),
    "frozen-check": ("firmware/sensing/stuck.py", "frozen", "return False"),
    "sinking-check": ("firmware/sensing/trust.py", "sank", "return False"),
    "bus-recovery": ("firmware/board/bus.py", "recover", "pass"),
    "revival": ("firmware/sensing/recovery.py", "is_due", "return False"),
}


def compiler_without(guard: str | None) -> Compiler:
    if guard is None:
        return plain_code
    file, name, body = GUARDS[guard]

    @cache
    def code(path: Path) -> CodeType:
        if not path.as_posix().endswith(file):
            return plain_code(path)
        tree = ast.parse(path.read_bytes())
        for node in ast.walk(tree):
            if isinstance(node, ast.FunctionDef) and node.name == name:
                node.body = ast.parse(body).body
        return compile(tree, file, "exec")

    return code
