"""Run the station for ever, and leave the relays off however it stops."""

import gc
import time

import machine
from micropython import const

from . import crash

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .station import Station

_WATCHDOG_MS = const(60_000)  # twice the station's longest sleep
_WATCHDOG_AT_PROMPT_MS = const(600_000)  # it can't be stopped, so give mpremote time
_COLLECT_WHILE_LOADING = const(2048)  # bytes: else what stays lies strewn among the garbage
_COLLECT_WHILE_RUNNING = const(4096)
_SETUP_WINDOW_S = const(15)
_NETWORK_REST_S = const(3600)
_LOST_SETTINGS_RETRY_S = const(3600)

station: "Station | None" = None  # to look at from the prompt, after Ctrl-C


def run() -> None:
    watchdog = machine.WDT(timeout=_WATCHDOG_MS)
    try:
        try:
            _operate(watchdog)
            wait_s = _LOST_SETTINGS_RETRY_S
        except Exception as error:
            wait_s = _record_crash(error)
        for _ in range(wait_s):
            watchdog.feed()
            time.sleep_ms(1000)
        machine.reset()
    except KeyboardInterrupt:
        machine.WDT(timeout=_WATCHDOG_AT_PROMPT_MS).feed()
        if station:
            station.save()
        raise


def _operate(watchdog: machine.WDT) -> None:
    """Returns only if the settings are lost."""
    global station
    gc.threshold(_COLLECT_WHILE_LOADING)
    # Imported here, so that a damaged module is a crash like any other.
    from .schema.values import SettingsError
    from .station import Station
    from .transient import borrow

    try:
        chosen, damage = borrow("firmware.settings").load()
    except SettingsError as error:
        from . import lost_settings

        lost_settings.report(error)
        return
    station = Station(chosen, watchdog)
    try:
        crashed_with = crash.take()
        station.begin(damage, crashed_with)
        _loop(station, short_of_heap=crashed_with == "MemoryError")
    finally:
        station.stop()


def _loop(station: "Station", short_of_heap: bool) -> None:
    """The plain loop. It hands over to the network's if Wi-Fi is set, or asked for by button."""
    setup_pressed: list[bool] = []
    station.on_long_press = lambda: setup_pressed.append(True)
    while station.clock.uptime < _SETUP_WINDOW_S and not setup_pressed:
        time.sleep_ms(min(station.step(), 250))
    station.on_long_press = station.toggle_manual
    gc.collect()
    gc.threshold(max(_COLLECT_WHILE_RUNNING, gc.mem_free() // 4))
    if short_of_heap and station.settings["wifi_ssid"] and not setup_pressed:
        station.events.add("network", "off for an hour, as the heap ran out")  # the fan comes first
        while station.clock.uptime < _NETWORK_REST_S:
            time.sleep_ms(station.step())
        station.restart()
    elif setup_pressed or station.settings["wifi_ssid"]:
        from . import net

        net.run(station, bool(setup_pressed))  # returns only if the network's code can't load
    while True:
        time.sleep_ms(station.step())


def _record_crash(error: Exception) -> int:
    """Returns the seconds to wait before the restart."""
    gc.collect()
    wait_s = crash.store(error, station.clock.uptime if station else 0)
    try:
        if station:
            station.save()
            station.show_crash(error)
    except Exception:  # the same fault again, most likely; the restart must still come
        pass
    return wait_s
