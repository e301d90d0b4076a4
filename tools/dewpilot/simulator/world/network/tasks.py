"""The `_asyncio` module under MicroPython's asyncio: the built-in one reads the host's clock."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

clock: "Any" = None  # the board's `time`; a MicroPython process holds one board


class TaskQueue:
    """Tasks by the tick at which they are due, then by arrival."""

    def __init__(self) -> None:
        self._tasks: list[Task] = []

    def peek(self) -> "Task | None":
        return self._tasks[0] if self._tasks else None

    def push(self, task: "Task", due: "int | None" = None) -> None:
        task.data = None
        task.ph_key = clock.ticks_ms() if due is None else due
        place = len(self._tasks)
        while place and clock.ticks_diff(self._tasks[place - 1].ph_key, task.ph_key) > 0:
            place -= 1
        self._tasks.insert(place, task)

    def pop(self) -> "Task":
        return self._tasks.pop(0)

    def remove(self, task: "Task") -> None:
        self._tasks.remove(task)


class Task:
    """The attributes are those that asyncio.core reads and writes.

    state: true while it runs, and the queue of those who await it if any do.
    data: what it waits in, the exception to throw into it, or at last how it ended.
    """

    def __init__(self, coro: "Any", core: "dict[str, Any]") -> None:
        self.coro = coro
        self.state: Any = True
        self.data: Any = None
        self.ph_key = 0
        self._core = core

    def done(self) -> bool:
        return not self.state

    def cancel(self) -> bool:
        if self.done():
            return False
        if self is self._core["cur_task"]:
            raise RuntimeError("can't cancel self")
        if isinstance(self.data, Task):
            return self.data.cancel()
        runnable = self._core["_task_queue"]
        if hasattr(self.data, "remove"):
            self.data.remove(self)
            runnable.push(self)
        elif clock.ticks_diff(self.ph_key, clock.ticks_ms()) > 0:
            runnable.remove(self)
            runnable.push(self)
        self.data = self._core["CancelledError"]
        return True

    def __iter__(self) -> "Task":
        if self.done():
            self.state = False  # its end has been noticed
        elif self.state is True:
            self.state = TaskQueue()
        return self

    def __next__(self) -> None:
        if self.done():
            raise self.data
        waiter = self._core["cur_task"]
        self.state.push(waiter)
        waiter.data = self
