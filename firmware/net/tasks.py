"""The control loop as asyncio's main task, and the network's tasks around it.

A fault in the control loop ends them all, as a crash. A fault in any other restarts only that one.
"""

import asyncio
import gc
import sys
import time

from micropython import const

from firmware import storage
from firmware.transient import borrow

from . import PARTS, load, wifi

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from firmware.station import Station

_RETRY_S = const(10)
_SETTLE_MS = const(100)
_SETUP_S = const(900)


def run(station: "Station", setup_portal: bool) -> None:
    asyncio.run(_control(station, _Network(station), setup_portal))


async def _control(station: "Station", network: "_Network", setup_portal: bool) -> None:
    network.start("start-up", network.offer_setup if setup_portal else network.join)
    woken = asyncio.ThreadSafeFlag()
    station.wake = woken.set
    station.network["late_ms"] = 0
    while True:
        wait_ms = station.step()
        due = time.ticks_add(time.ticks_ms(), wait_ms)
        try:
            await asyncio.wait_for_ms(woken.wait(), wait_ms)
        except asyncio.TimeoutError:
            pass
        late_ms = time.ticks_diff(time.ticks_ms(), due)
        station.network["late_ms"] = max(late_ms, station.network["late_ms"])


class _Network:
    def __init__(self, station: "Station") -> None:
        self._station = station
        self._tasks: dict[str, object] = {}

    def start(self, part: str, job: "Callable[[], Awaitable[object]]") -> None:
        if part not in self._tasks:
            self._tasks[part] = asyncio.create_task(self._persist(part, job))

    async def join(self) -> None:
        """Start the parts in the order of the fan's need for them, as the heap may not hold all."""
        station, settings = self._station, self._station.settings
        self.start("Wi-Fi", lambda: wifi.stay_joined(station))
        if settings["outdoor_sensor"] == "mqtt":
            await self._add("mqtt", self._online)
        if settings["time_server"]:
            await self._add("sntp", self._online)
        await self._add("routes", None)
        if settings["mqtt_host"] and settings["outdoor_sensor"] != "mqtt":
            await self._add("mqtt", self._online)
        if "web server" in self._tasks and storage.size("/update") is not None:
            await borrow("firmware.net.routes.update").tidy(station)

    async def offer_setup(self) -> None:
        key = borrow("firmware.net.access_point").open_for(self._station)
        self._station.network["setup"] = True
        await self._add("routes", key)
        await asyncio.sleep(_SETUP_S)
        self._station.restart()

    async def _add(self, name: str, argument: object) -> None:
        await asyncio.sleep_ms(_SETTLE_MS)  # the part before takes its heap, and a step may run
        module = load(self._station, name)
        if module:
            self.start(PARTS[name][0], lambda: module.run(self._station, argument))

    def _online(self) -> bool:
        return bool(self._station.network.get("address"))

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
                    self._station.events.add("network", f"{part}: {type(error).__name__}")
                    reported = True
            await asyncio.sleep(_RETRY_S)
