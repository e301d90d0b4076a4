"""An ESP32's stack, and the time that it takes for the work that can be counted here.

A collection's time was measured with the official binary on an emulator, and the other rates are
fitted to its times for eight requests. Work that allocates nothing is free, such as a hash or
drawing into a buffer, and so is the time on the air. The simulator runs in the same interpreter,
so the count pauses whenever the firmware calls into it.
"""

import gc

from collector import WORD, AllocationCounter, Stack
from micropython import mem_total  # type: ignore[attr-defined, unused-ignore]
from split_heap import GARBAGE_PERCENT
from world.esp32.clocks import Watchdog
from world.esp32.i2c import SoftI2C
from world.esp32.time import Time
from world.timeline import Timeline

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from split_heap import SplitHeap
    from world.world import World

_COLLECTION_US = 8800
_FLASH_READ_US = 50
_IMPORT_US = 6000
_SEND_US = 3000
_KILOBYTE_US = 1300  # Allocated bytes stand in for the bytecode that was run.
_BYTES_PER_KILOBYTE = 10 * GARBAGE_PERCENT
_STACK_CALLS = 54  # what the 15,360 bytes of an ESP32 hold
_IMPORT_STACK_BYTES = 4096 + 80 * WORD  # a path of the host's length, and our own call
_COUNTER_MASK = (1 << 29) - 1  # mem_total() wraps on 32 bits.


class Processor:
    """Moves the world's time on by the firmware's work. Its counts are totals since the start."""

    def __init__(self, world: "World", heap: "SplitHeap") -> None:
        self.collections = self.flash_reads = self.imports = self.sends = self.kilobytes = 0
        self._heap, self._flash, self._timeline = heap, world.flash, world.board.timeline
        self._counter = AllocationCounter()
        self._stack = Stack()
        self._is_counting = False
        self._collections_before = self._reads_before = self._bytes_before = 0
        self._uncharged_imports = self._uncharged_bytes = 0
        self._other_blocks, self._other_stack = 0, self._stack.whole
        self._wrapper_blocks = self._wrapper_bytes = 0
        self._weigh_wrapper()
        self._leave_out_simulator(world)

    def run(self, firmware: "Callable[[], object]") -> None:
        """Run the firmware from a reset, with an ESP32's stack."""
        self._other_stack = self._stack.limit_after(_STACK_CALLS + 2)  # Two lead to main.py.
        self._resume()
        try:
            firmware()
        finally:
            self._pause()

    def counted(self, function: "Callable[..., Any]") -> "Callable[..., Any]":
        """Wrap a function of the firmware that the simulator calls."""

        def call(*arguments: object) -> "Any":
            if self._is_counting:
                return function(*arguments)
            self._resume()
            try:
                return function(*arguments)
            finally:
                self._pause()

        return call

    def uncounted(self, function: "Callable[..., Any]") -> "Callable[..., Any]":
        """Wrap a function of the simulator that the firmware calls. It sees the time as charged."""

        def call(*arguments: object) -> "Any":
            if not self._is_counting:
                return function(*arguments)
            self._refund_wrapper()
            self._pause()
            try:
                return function(*arguments)
            finally:
                self._resume()

        return call

    def importing(self, function: "Callable[..., Any]") -> "Callable[..., Any]":
        """Wrap __import__, which gets back the stack that only the unix port needs for it."""

        def call(*arguments: object) -> "Any":
            self._refund_wrapper()
            reads = self._flash.reads
            self._stack.state.limit += _IMPORT_STACK_BYTES
            try:
                self._heap.trim_overhang()
                return function(*arguments)
            finally:
                self._stack.state.limit -= _IMPORT_STACK_BYTES
                if self._flash.reads != reads:  # Otherwise the module was loaded already.
                    self._uncharged_imports += 1

        return call

    def _weigh_wrapper(self) -> None:
        """A wrapper's arguments and frame are allocated before it can pause the count."""
        wrapped = self.uncounted(id)
        gc.disable()
        blocks, total = self._counter.state.blocks, mem_total()
        wrapped(self)
        self._wrapper_blocks = self._counter.state.blocks - blocks
        self._wrapper_bytes = mem_total() - total
        gc.enable()

    def _refund_wrapper(self) -> None:
        counter = self._counter.state
        counter.blocks = max(0, counter.blocks - self._wrapper_blocks)
        if self._is_counting:
            self._uncharged_bytes -= self._wrapper_bytes

    def _leave_out_simulator(self, world: "World") -> None:
        calls: list[tuple[object, str]] = [
            (Timeline, "advance"),
            (Time, "ticks_ms ticks_us time gmtime localtime mktime sleep sleep_ms"),
            (Watchdog, "feed"),
            (SoftI2C, "writeto writevto readfrom readfrom_into writeto_mem readfrom_mem"),
        ]
        if hasattr(world, "network"):
            from world.network.poller import Poller
            from world.network.radio import Station
            from world.network.sockets import Tcp, Udp
            from world.network.tasks import TaskQueue

            calls += [(Poller, "ipoll register modify unregister"), (TaskQueue, "push pop remove")]
            calls += [(Station, "status isconnected")]
            calls += [(Tcp, "accept connect write close"), (Udp, "sendto")]
            world.network.sockets.before_send.append(self._charge_send)
        for owner, names in calls:
            for name in names.split():
                setattr(owner, name, self.uncounted(getattr(owner, name)))
        world.board.run_handler = self.counted(world.board.run_handler)

    def _resume(self) -> None:
        self._swap()
        self._collections_before, self._reads_before = self._heap.collections, self._flash.reads
        self._bytes_before = mem_total()
        self._is_counting = True

    def _pause(self) -> None:
        self._uncharged_bytes += (mem_total() - self._bytes_before) & _COUNTER_MASK
        self._is_counting = False
        self._swap()
        self._charge()

    def _swap(self) -> None:
        """The simulator's garbage must not hasten the firmware's collections, nor its calls fill
        the firmware's stack. So each side has its own count of blocks, and its own limit."""
        counter, stack = self._counter.state, self._stack.state
        counter.blocks, self._other_blocks = self._other_blocks, counter.blocks
        stack.limit, self._other_stack = self._other_stack, stack.limit

    def _charge_send(self) -> None:
        self.sends += 1
        self._timeline.now_us += _SEND_US

    def _charge(self) -> None:
        collections = self._heap.collections - self._collections_before
        reads = self._flash.reads - self._reads_before
        imports, self._uncharged_imports = self._uncharged_imports, 0
        kilobytes = max(0, self._uncharged_bytes) // _BYTES_PER_KILOBYTE
        if collections:  # They took the simulator's garbage too.
            self._counter.state.blocks = 0
        if not (collections or reads or imports or kilobytes):
            return
        self._uncharged_bytes -= kilobytes * _BYTES_PER_KILOBYTE
        self.collections += collections
        self.flash_reads += reads
        self.imports += imports
        self.kilobytes += kilobytes
        # Like an erase, this stalls the board: what falls due meanwhile happens afterwards.
        self._timeline.now_us += (
            collections * _COLLECTION_US
            + reads * _FLASH_READ_US
            + imports * _IMPORT_US
            + kilobytes * _KILOBYTE_US
        )
