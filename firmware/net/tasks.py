"""The control loop as asyncio's main task, and the network's tasks around it.

A fault in the control loop ends them all, as a crash. A fault in any other restarts only that one.
Each task imports its own modules, so that even a lack of memory for them leaves the fan running.
"""

import asyncio
import gc
import sys
import time

from micropython import const

from firmware import storage
from firmware.transient import borrow

from . import wifi

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from firmware.station import Station

    Job = Callable[[Station], Awaitable[object]]

_COLLECT_WHILE_LOADING = const(2048)  # or the modules would lie strewn among garbage
_RETRY_S = const(10)
_SETUP_S = const(900)


def run_tasks(station: "Station", setup_portal: bool) -> None:
    asyncio.run(_main(station, setup_portal))


async def _main(station: "Station", setup_portal: bool) -> None:
    jobs: dict[str, Job] = {"set-up": _offer_setup}
    if not setup_portal:
        jobs = {"Wi-Fi": wifi.stay_joined, "web server": _serve}
        if station.settings["time_server"]:
            jobs["time"] = _keep_time
        if station.settings["mqtt_host"]:
            jobs["MQTT"] = _talk_mqtt
    if storage.size("/update") is not None:
        jobs["update"] = _tidy_update
    usual_threshold = gc.threshold()
    gc.threshold(_COLLECT_WHILE_LOADING)
    tasks = [asyncio.create_task(_persist(station, name, jobs[name])) for name in jobs]
    await asyncio.sleep_ms(0)  # each of them loads its modules
    gc.threshold(usual_threshold)
    try:
        await _control(station)
    finally:
        for task in tasks:
            task.cancel()


async def _control(station: "Station") -> None:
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


async def _persist(station: "Station", name: str, job: "Job") -> None:
    reported = False
    while True:
        try:
            await job(station)
            return
        except Exception as error:
            gc.collect()
            sys.print_exception(error)
            if not reported:  # once, or a lasting fault would push every other event out
                station.events.add("network", f"{name}: {type(error).__name__}")
                reported = True
        await asyncio.sleep(_RETRY_S)


async def _serve(station: "Station", setup_key: "str | None" = None) -> None:
    from .routes import App
    from .server import Server

    await Server(App(station, setup_key)).serve()


async def _offer_setup(station: "Station") -> None:
    key = borrow("firmware.net.access_point").open_for(station)
    station.network["setup"] = True
    try:
        await asyncio.wait_for(_serve(station, key), _SETUP_S)
    except asyncio.TimeoutError:
        station.restart()


async def _keep_time(station: "Station") -> None:
    from . import sntp

    await sntp.keep_time(station, lambda: _online(station))


async def _talk_mqtt(station: "Station") -> None:
    from . import mqtt

    await mqtt.run(station, lambda: _online(station))


async def _tidy_update(station: "Station") -> None:
    await borrow("firmware.net.routes.update").tidy(station)


def _online(station: "Station") -> bool:
    return bool(station.network.get("address"))
