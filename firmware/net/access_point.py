"""The network that the board opens itself, for setting it up from a phone."""

import os

import network

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.status import Status

_SSID = "dewpilot-setup"
_KEY_LETTERS = "abcdefghijkmnpqrstuvwxyz23456789"  # 32, and none that looks like another


def draw_key() -> str:
    network.WLAN(network.WLAN.IF_STA).active(True)  # without the radio's noise, it isn't random
    return "".join(_KEY_LETTERS[byte % 32] for byte in os.urandom(10))


def offer(key: str, status: "Status") -> None:
    """Open a WPA2 network, and show how to reach it."""
    network.WLAN(network.WLAN.IF_STA).active(False)  # there is one radio
    wlan = network.WLAN(network.WLAN.IF_AP)
    wlan.active(True)
    wlan.config(ssid=_SSID, key=key, security=network.WLAN.SEC_WPA2)
    address = wlan.ifconfig()[0]
    print(f"setup: join the Wi-Fi {_SSID} with the password {key}, then open http://{address}/")
    status.message = ("Wi-Fi " + _SSID, "Password " + key, "http://" + address)
