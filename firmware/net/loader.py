"""Load the network, as far as the heap holds it beside the fan."""

import gc
import sys

from micropython import const

from firmware.board import memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.commands import Commands

_SPARE_HEAP = const(30_000)  # the control loop's room to work in, beside one request


class loading:
    """Around the import of a part. One that leaves the fan short is undone, with an event."""

    def __init__(self, commands: "Commands", part: str) -> None:
        self._commands = commands
        self._part = part
        self.done = False

    def __enter__(self) -> "loading":
        self._before = set(sys.modules)
        memory.collect_for_loading()
        return self

    def __exit__(self, _: object, error: "BaseException | None", __: object) -> bool:
        memory.collect_for_running()
        if error and not isinstance(error, (MemoryError, ImportError)):
            return False
        self.done = not (error or 0 < gc.mem_free() < _SPARE_HEAP)  # 0: no count is kept
        if not self.done:
            memory.forget_since(self._before)
            cause = error if isinstance(error, ImportError) else "too little memory"
            self._commands.log("network", f"{self._part} is off: {cause}")
        return True
