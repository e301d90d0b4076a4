"""The life of the board: start up, loop for ever, and leave the relays off however it stops."""

import gc
import time

import machine
from micropython import const

from .board import crash, memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .startup import Parts

_WATCHDOG_MS = const(60_000)  # twice the station's longest sleep
_WATCHDOG_AT_PROMPT_MS = const(600_000)  # it can't be stopped, so give mpremote time
_NETWORK_REST_S = const(3600)
_LOST_SETTINGS_RETRY_S = const(3600)

parts: "Parts | None" = None  # to look at from the prompt, after Ctrl-C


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
        if parts:
            parts.logbook.save()
        raise


def _operate(watchdog: machine.WDT) -> None:
    """Returns only if the settings are lost."""
    global parts
    memory.collect_for_loading()
    from . import startup  # here, so that a damaged module is a crash like any other

    parts = startup.build(watchdog)
    if parts:
        try:
            _loop(parts)
        finally:
            parts.loop.stop()


def _loop(parts: "Parts") -> None:
    """The plain loop. It hands over to the network's if Wi-Fi is set, or asked for by button."""
    loop, status, commands = parts.loop, parts.status, parts.commands
    while commands.may_ask_for_setup():
        time.sleep_ms(min(loop.turn(), 250))
    memory.collect_for_running()
    if status.settings.wifi_ssid and status.crashed_with == "MemoryError" and not status.in_setup:
        commands.log("network", "off for an hour, as the heap ran out")  # the fan comes first
        loop.restart(_NETWORK_REST_S - status.clock.uptime)
    elif status.settings.wifi_ssid or status.in_setup:
        _share_with_network(parts)
    while True:
        time.sleep_ms(loop.turn())


def _share_with_network(parts: "Parts") -> None:
    """Returns only if the network's code can't be loaded."""
    from .net.loader import loading

    with loading(parts.commands, "Wi-Fi") as network:
        from .net import tasks
    if network.done:
        tasks.run(parts.loop, parts.status, parts.commands)


def _record_crash(error: Exception) -> int:
    """Returns the seconds to wait before the restart."""
    gc.collect()
    wait_s = crash.store(error, parts.status.clock.uptime if parts else 0)
    try:
        if parts:
            parts.logbook.save()
            parts.show_crash(error)
    except Exception:  # the same fault again, most likely; the restart must still come
        pass
    return wait_s
