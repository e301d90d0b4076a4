"""Joining the owner's network, and staying in it."""

import asyncio

import network
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.settings.values import Settings
    from firmware.status import NetworkStatus

_JOIN_S = const(20)
_CHECK_S = const(5)
_FIRST_PAUSE_S = const(5)
_LONGEST_PAUSE_S = const(300)
# By WLAN.status(). After a failed WPA2 handshake it says only that the board is still connecting.
_PROBLEMS = {201: "no such network", 202: "wrong password"}
_OTHER_PROBLEM = "wrong password, or no answer"


async def stay_joined(settings: "Settings", status: "NetworkStatus") -> None:
    """Join, and join again after every drop. The status has an address while joined."""
    network.hostname(settings.name)
    wlan = network.WLAN(network.WLAN.IF_STA)
    pause_s = _FIRST_PAUSE_S
    while True:
        try:
            if await _join(wlan, settings):
                pause_s = _FIRST_PAUSE_S
                await _watch(wlan, status)
            else:
                print("wifi: can't join:", _PROBLEMS.get(wlan.status(), _OTHER_PROBLEM))
            # Left alone, the driver would retry without a pause, and warm the sensors.
            wlan.disconnect()
            wlan.active(False)
        except (OSError, RuntimeError) as error:
            print("wifi:", error)
        await asyncio.sleep(pause_s)
        pause_s = min(2 * pause_s, _LONGEST_PAUSE_S)


async def _join(wlan: "network.WLAN", settings: "Settings") -> bool:
    wlan.active(True)
    wlan.disconnect()  # a link, or an attempt at one, survives a soft reset
    wlan.connect(settings.wifi_ssid, settings.wifi_password)
    for _ in range(_JOIN_S):  # status() can be stale, so only isconnected() is trusted
        await asyncio.sleep(1)
        if wlan.isconnected():
            print(f"wifi: http://{settings.name}.local/ is {wlan.ifconfig()[0]}")
            return True
    return False


async def _watch(wlan: "network.WLAN", status: "NetworkStatus") -> None:
    try:
        while wlan.isconnected():
            status.address, status.rssi = wlan.ifconfig()[0], wlan.status("rssi")
            await asyncio.sleep(_CHECK_S)
    finally:
        status.address = status.rssi = None
    print("wifi: lost")
