"""Who may change things: whoever sends the owner's password, from no other site's page."""

import asyncio
from binascii import a2b_base64
from hashlib import sha256

from micropython import const

from firmware.transient import borrow

from .server import REQUEST_MS, refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from microdot import Request

    from firmware.station import Station

_PASSWORD = "firmware.net.password"
_FREE_GUESSES = const(3)
_LONGEST_PAUSE_S = const(60)
_FORGET_S = const(3600)


class Guard:
    """With no cookie and no challenge, a browser holds nothing that it would send unasked."""

    def __init__(self, station: "Station", setup_key: "str | None") -> None:
        self._station = station
        self._setup_hash = setup_key and borrow(_PASSWORD).hashed(setup_key)
        self._lock = asyncio.Lock()  # one guess at a time
        self._accepted = b""  # spares the slow hash next time
        self._wrong = 0
        self._open_at = 0

    async def check(self, request: "Request") -> None:
        origin = request.headers.get("Origin")
        if origin is not None and origin.split("://")[-1] != request.headers.get("Host"):
            raise refusal(403, "another site's page can't make changes")
        stored = self._setup_hash or self._station.settings["web_password"]
        if not stored:
            raise refusal(403, "no password is set: set web_password over USB, or in set-up mode")
        guess = _basic_password(request.headers.get("Authorization", ""))
        if not guess:
            raise refusal(401, "this needs the password")
        request.stream.allow()  # the time that the hash takes is not the client's
        async with self._lock:
            await self._judge(guess, stored)
        request.stream.allow(REQUEST_MS)

    async def _judge(self, guess: bytes, stored: str) -> None:
        now = self._station.clock.advance()
        if now < self._open_at:  # the right password waits too, or the pause would tell it apart
            raise refusal(429, f"too many wrong passwords: wait {self._open_at - now} s")
        fingerprint = sha256(stored.encode() + guess).digest()
        if fingerprint == self._accepted or await _matches(guess, stored):
            self._accepted = fingerprint
            return
        self._wrong = 1 if now - self._open_at > _FORGET_S else self._wrong + 1
        self._open_at = now
        if self._wrong >= _FREE_GUESSES:
            self._open_at += min(4 << min(self._wrong - _FREE_GUESSES, 4), _LONGEST_PAUSE_S)
        raise refusal(401, "wrong password")


async def _matches(guess: bytes, stored: str) -> bool:
    right = False
    for verdict in borrow(_PASSWORD).compare(guess, stored):
        right = verdict
        await asyncio.sleep_ms(0)
    return right


def _basic_password(header: str) -> bytes:
    """The password of an `Authorization: Basic` header. The user name is free."""
    try:
        scheme, credentials = header.split()
        return a2b_base64(credentials).split(b":", 1)[1] if scheme.lower() == "basic" else b""
    except (ValueError, IndexError):
        return b""
