"""The control loop as asyncio's main task, and the network's tasks around it.

A fault in the control loop ends them all, as a crash. A fault in any other restarts only that one.
"""

import asyncio
import gc
import sys
import time

from micropython import const

from firmware.board.memory import temporary_imports

from . import wifi
from .loader import loading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from firmware.board.loop import Loop
    from firmware.commands import Commands
    from firmware.status import Status

_RETRY_S = const(10)
_SETTLE_MS = const(100)
_SETUP_S = const(900)


def run(loop: "Loop", status: "Status", commands: "Commands") -> None:
    asyncio.run(_control(loop, status, _Network(status, commands)))


async def _control(loop: "Loop", status: "Status", network: "_Network") -> None:
    network.start("start-up", network.offer_setup if status.in_setup else network.join)
    woken = asyncio.ThreadSafeFlag()
    loop.on_wake = woken.set
    latest_ms = status.network.late_ms = 0
    while True:
        wait_ms = loop.turn()
        due = time.ticks_add(time.ticks_ms(), wait_ms)
        try:
            await asyncio.wait_for_ms(woken.wait(), wait_ms)
        except asyncio.TimeoutError:
            pass
        latest_ms = status.network.late_ms = max(latest_ms, time.ticks_diff(time.ticks_ms(), due))


class _Network:
    def __init__(self, status: "Status", commands: "Commands") -> None:
        self._status = status
        self._commands = commands
        self._tasks: dict[str, object] = {}

    def start(self, part: str, job: "Callable[[], Awaitable[object]]") -> None:
        if part not in self._tasks:
            self._tasks[part] = asyncio.create_task(self._persist(part, job))

    async def join(self) -> None:
        """Start the parts in the order of the fan's need for them, as the heap may not hold all."""
        settings = self._status.settings
        self.start("Wi-Fi", lambda: wifi.stay_joined(settings, self._status.network))
        if settings.outdoor_sensor == "mqtt":
            await self._add_mqtt()
        if settings.time_server:
            await self._add_time()
        await self._add_web(None)
        if settings.mqtt_host and settings.outdoor_sensor != "mqtt":
            await self._add_mqtt()

    async def offer_setup(self) -> None:
        with temporary_imports():
            from . import access_point
        await self._add_web(access_point.open_for(self._status))
        await asyncio.sleep(_SETUP_S)
        self._commands.restart()

    async def _add_mqtt(self) -> None:
        await asyncio.sleep_ms(_SETTLE_MS)  # the part before takes its heap, and a step may run
        with loading(self._commands, "MQTT") as part:
            from .mqtt import bridge
        if part.done:
            self.start("MQTT", lambda: bridge.run(self._status, self._commands))

    async def _add_time(self) -> None:
        await asyncio.sleep_ms(_SETTLE_MS)
        with loading(self._commands, "time") as part:
            from . import sntp
        if part.done:
            self.start("time", lambda: sntp.run(self._status, self._commands))

    async def _add_web(self, setup_key: "str | None") -> None:
        await asyncio.sleep_ms(_SETTLE_MS)
        with loading(self._commands, "web server") as part:
            from .web import router
        if part.done:
            self.start("web server", lambda: router.run(self._status, self._commands, setup_key))

    async def _persist(self, part: str, job: "Callable[[], Awaitable[object]]") -> None:
        reported = False
        while True:
            try:
                await job()
                return
            except Exception as error:
                gc.collect()
                sys.print_exception(error)
                if not reported:  # once, or a lasting fault would push every other event out
                    self._commands.log("network", f"{part}: {type(error).__name__}")
                    reported = True
            await asyncio.sleep(_RETRY_S)
