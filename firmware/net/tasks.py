"""The control loop as asyncio's main task, and the network's tasks around it.

A fault in the control loop ends them all, as a crash. No other fault reaches it.
"""

import asyncio
import time

from micropython import const

from firmware.board.imports import temporary_imports

from . import wifi
from .supervisor import Part, Supervisor
from .turns import Turns, wait_for_room

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.board.loop import Loop
    from firmware.commands import Commands
    from firmware.outputs.plug import Plug
    from firmware.status import Status

    from .supervisor import Job

_SETUP_S = const(900)
_OFFLINE_S = const(5)
_FIRST_TIME_RETRY_S = const(30)
_TIME_EVERY_S = const(6 * 3600)


def run(loop: "Loop", status: "Status", commands: "Commands") -> None:
    asyncio.run(_control(loop, status, _Network(status, commands)))


async def _control(loop: "Loop", status: "Status", network: "_Network") -> None:
    network.start()
    woken = asyncio.ThreadSafeFlag()
    loop.on_wake = woken.set
    loop.wake()  # so that the display lets go of its code, if the network needs the heap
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
        self._turns = Turns()
        self._supervisor = Supervisor(status, commands, self._turns)
        self._web = Part("web", "web server", self._load_web)
        self._setup_key: str | None = None
        self._tasks: list[object] = []

    def start(self) -> None:
        status, commands, settings = self._status, self._commands, self._status.settings
        if status.in_setup:
            self._start("set-up", self._offer_setup)
            return
        self._start("Wi-Fi", lambda: wifi.stay_joined(status, commands))
        for plug in status.plugs:  # before the page and MQTT, and never shed: the fan needs it
            self._start_plug(plug)
        if settings.time_server:
            self._start("time", self._keep_time)
        if settings.alert_url:
            from .alerts import task

            self._start("alerts", lambda: task.run(status, self._turns))
        parts = [self._web]
        if settings.mqtt_host:  # it comes first if the fan needs it
            parts.insert(settings.outdoor_sensor != "mqtt", Part("mqtt", "MQTT", self._load_mqtt))
        self._start("supervisor", lambda: self._supervisor.keep(parts))

    def _start(self, name: str, job: "Job") -> None:
        self._tasks.append(self._supervisor.start(name, job))

    def _start_plug(self, plug: "Plug") -> None:
        from .plugs import task

        self._start("plug", lambda: task.run(self._status, plug, self._turns))

    async def _keep_time(self) -> None:
        retry_s = _FIRST_TIME_RETRY_S
        while True:
            while not self._status.network.address:
                await asyncio.sleep(_OFFLINE_S)
            if unix := await self._ask_time():
                self._commands.set_clock(unix)
            await asyncio.sleep(_TIME_EVERY_S if unix else retry_s)
            retry_s = _FIRST_TIME_RETRY_S if unix else min(2 * retry_s, _TIME_EVERY_S)

    async def _ask_time(self) -> "int | None":
        await wait_for_room()
        with temporary_imports():
            from .sntp import ask_time
        return await ask_time(self._status)

    async def _offer_setup(self) -> None:
        """No network is offered unless a page stands behind it."""
        with temporary_imports():
            from . import access_point
        self._setup_key = self._setup_key or access_point.prepare(self._status)
        if self._web.task or await self._supervisor.add(self._web):
            access_point.offer(self._setup_key, self._status)
        await asyncio.sleep(_SETUP_S)
        self._commands.restart()

    def _load_web(self) -> "Job":
        from .web.listener import Listener

        return Listener(self._status, self._commands, self._turns, self._setup_key).run

    def _load_mqtt(self) -> "Job":
        from .mqtt import bridge

        return lambda: bridge.run(self._status, self._commands, self._turns)
