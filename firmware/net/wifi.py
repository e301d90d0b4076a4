"""Joining the owner's network, and staying in it."""

import asyncio

import network
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.station import Station

_JOIN_S = const(20)
_CHECK_S = const(5)
_FIRST_PAUSE_S = const(5)
_LONGEST_PAUSE_S = const(300)
# By WLAN.status(). After a failed WPA2 handshake it says only that the board is still connecting.
_PROBLEMS = {201: "no such network", 202: "wrong password"}
_OTHER_PROBLEM = "wrong password, or no answer"


async def stay_joined(station: "Station") -> None:
    """Join, and join again after every drop. station.network has an address while joined."""
    network.hostname(station.settings["name"])
    wlan = network.WLAN(network.WLAN.IF_STA)
    pause_s = _FIRST_PAUSE_S
    while True:
        try:
            if await _join(wlan, station):
                pause_s = _FIRST_PAUSE_S
                await _watch(wlan, station)
            else:
                print("wifi: can't join:", _PROBLEMS.get(wlan.status(), _OTHER_PROBLEM))
            # Left alone, the driver would retry without a pause, and warm the sensors.
            wlan.disconnect()
            wlan.active(False)
        except (OSError, RuntimeError) as error:
            print("wifi:", error)
        await asyncio.sleep(pause_s)
        pause_s = min(2 * pause_s, _LONGEST_PAUSE_S)


async def _join(wlan: "network.WLAN", station: "Station") -> bool:
    wlan.active(True)
    wlan.disconnect()  # a link, or an attempt at one, survives a soft reset
    wlan.connect(station.settings["wifi_ssid"], station.settings["wifi_password"])
    for _ in range(_JOIN_S):  # status() can be stale, so only isconnected() is trusted
        await asyncio.sleep(1)
        if wlan.isconnected():
            print(f"wifi: http://{station.settings['name']}.local/ is {wlan.ifconfig()[0]}")
            return True
    return False


async def _watch(wlan: "network.WLAN", station: "Station") -> None:
    try:
        while wlan.isconnected():
            station.network.update(address=wlan.ifconfig()[0], rssi=wlan.status("rssi"))
            await asyncio.sleep(_CHECK_S)
    finally:
        station.network.update(address=None, rssi=None)
    print("wifi: lost")
