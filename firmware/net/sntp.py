"""Set the clock from a time server (RFC 4330), without ever waiting on the socket."""

import asyncio
import os
import socket

from micropython import const

from .lookup import Lookup

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.commands import Commands
    from firmware.status import Status

_PORT = const(123)
_PACKET = const(48)
_CLIENT_V4 = b"\x23"
_SERVER_MODE = const(4)
_UNSYNCHRONISED = const(3)
_SECONDS_1900_TO_1970 = 2_208_988_800
_EARLIEST_UNIX = 1_735_689_600  # 2025; an earlier stamp is from after the wrap of 2036
_LATEST_UNIX = 4_102_444_800  # 2100

_POLL_MS = const(100)
_POLLS = const(30)
_OFFLINE_S = const(5)
_FIRST_RETRY_S = const(30)
_PERIOD_S = const(6 * 3600)


async def run(status: "Status", commands: "Commands") -> None:
    server = Lookup(status.clock, status.settings.time_server)
    retry_s = _FIRST_RETRY_S
    while True:
        while not status.network.address:
            await asyncio.sleep(_OFFLINE_S)
        try:
            commands.set_clock(await _ask(server.address()))
        except OSError:
            server.failed()
            await asyncio.sleep(retry_s)
            retry_s = min(2 * retry_s, _PERIOD_S)
        else:
            server.worked()
            retry_s = _FIRST_RETRY_S
            await asyncio.sleep(_PERIOD_S)


async def _ask(address: str) -> int:
    nonce = os.urandom(8)  # sent as our time, which a true reply repeats
    udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        udp.setblocking(False)
        udp.sendto(_CLIENT_V4 + bytes(39) + nonce, (address, _PORT))
        for _ in range(_POLLS):
            await asyncio.sleep_ms(_POLL_MS)
            try:
                unix = _unix_time(udp.recv(_PACKET), nonce)
            except OSError:  # nothing yet
                continue
            if unix:
                return unix
    finally:
        udp.close()
    raise OSError("no time from " + address)


def _unix_time(reply: bytes, nonce: bytes) -> "int | None":
    """The time in a reply, or None if it is not ours or the server doesn't know the time."""
    if len(reply) < _PACKET or reply[24:32] != nonce or reply[0] & 7 != _SERVER_MODE:
        return None
    seconds = int.from_bytes(reply[40:44], "big")
    if reply[0] >> 6 == _UNSYNCHRONISED or not 1 <= reply[1] <= 15 or not seconds:
        return None
    unix = seconds - _SECONDS_1900_TO_1970 + (reply[44] >> 7)
    if unix < _EARLIEST_UNIX:
        unix += 1 << 32
    return unix if unix < _LATEST_UNIX else None
