"""Who may change things: whoever sends the owner's password, from no other site's page."""

import asyncio
from binascii import a2b_base64
from hashlib import sha256

from micropython import const

from firmware.board.memory import temporary_imports

from .http import REQUEST_MS, Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.status import Status

    from .http import Request

_FREE_GUESSES = const(3)
_LONGEST_PAUSE_S = const(60)
_FORGET_S = const(3600)


class Guard:
    """With no cookie and no challenge, a browser holds nothing that it would send unasked."""

    def __init__(self, status: "Status", setup_key: "str | None") -> None:
        self._status = status
        self._setup_hash = ""
        if setup_key:
            with temporary_imports():
                from firmware.settings.password import hashed
            self._setup_hash = hashed(setup_key)
        self._lock = asyncio.Lock()  # one guess at a time
        self._accepted = b""  # spares the slow hash next time
        self._wrong = 0
        self._open_at = 0

    async def check(self, request: "Request") -> None:
        origin = request.headers.get("origin")
        if origin is not None and origin.split("://")[-1] != request.headers.get("host"):
            raise Refusal(403, "another site's page can't make changes")
        stored = self._setup_hash or self._status.settings.web_password
        if not stored:
            raise Refusal(403, "no password is set: set web_password over USB, or in set-up mode")
        guess = _basic_password(request.headers.get("authorization", ""))
        if not guess:
            raise Refusal(401, "this needs the password")
        request.allow()  # the time that the hash takes is not the client's
        async with self._lock:
            await self._judge(guess, stored)
        request.allow(REQUEST_MS)

    async def _judge(self, guess: bytes, stored: str) -> None:
        now = self._status.clock.advance()
        if now < self._open_at:  # the right password waits too, or the pause would tell it apart
            raise Refusal(429, f"too many wrong passwords: wait {self._open_at - now} s")
        fingerprint = sha256(stored.encode() + guess).digest()
        if fingerprint == self._accepted or await _matches(guess, stored):
            self._accepted = fingerprint
            return
        self._wrong = 1 if now - self._open_at > _FORGET_S else self._wrong + 1
        self._open_at = now
        if self._wrong >= _FREE_GUESSES:
            self._open_at += min(4 << min(self._wrong - _FREE_GUESSES, 4), _LONGEST_PAUSE_S)
        raise Refusal(401, "wrong password")


async def _matches(guess: bytes, stored: str) -> bool:
    with temporary_imports():
        from firmware.settings.password import compare
    right = False
    for verdict in compare(guess, stored):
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
