"""The life of the board: start up, loop for ever, and leave the relays off however it stops."""

import gc
import time

import machine
from micropython import const

from .board import crash, imports, memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .startup import Parts

_WATCHDOG_MS = const(60_000)  # twice the station's longest sleep
_WATCHDOG_AT_PROMPT_MS = const(600_000)  # it can't be stopped, so give mpremote time
_NETWORK_REST_S = const(3600)
_NO_NETWORK_RETRY_S = const(86_400)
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
    memory.reserve()
    memory.collect_for_loading()
    from . import startup  # here, so that a damaged module is a crash like any other

    parts = startup.build(watchdog)
    if parts:
        imports.drop_start_up_code()
        try:
            _loop(parts)
        finally:
            parts.loop.stop()


def _loop(parts: "Parts") -> None:
    """The plain loop. It hands over to the network's if Wi-Fi is set, or asked for by button."""
    loop, status, commands = parts.loop, parts.status, parts.commands
    while commands.may_ask_for_setup():
        time.sleep_ms(min(loop.turn(), 250))
    commands.end_setup_window()
    memory.collect_for_running()
    if status.settings.wifi_ssid or status.in_setup:
        _share_with_network(parts)
    while True:
        time.sleep_ms(loop.turn())


def _share_with_network(parts: "Parts") -> None:
    """Returns only if there can be no network until the next start, which it then plans."""
    status, retry_s = parts.status, _NO_NETWORK_RETRY_S
    try:
        if status.crashed_with == "MemoryError" and not status.in_setup:  # the fan comes first
            retry_s = _NETWORK_REST_S
            raise MemoryError
        import network

        network.WLAN(network.WLAN.IF_STA)  # first, for its 41 kB in one piece; and only once
        memory.collect_for_loading()
        from .net import tasks
    except (OSError, ImportError, ValueError, MemoryError) as error:
        status.network.off.append("wifi")
        cause = "too little memory" if isinstance(error, MemoryError) else error
        parts.commands.log("network", f"Wi-Fi is off for {retry_s // 3600} h: {cause}")
        parts.loop.restart(retry_s)
        return
    finally:
        memory.collect_for_running()
    tasks.run(parts.loop, status, parts.commands)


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
