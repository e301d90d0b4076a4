"""Shelly's plugs: the first generation's API, and the RPC of the later ones."""

import os
from binascii import b2a_base64, hexlify
from hashlib import sha256

from .line import TIMER_S, PlugError, content

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..http_client import Answer
    from .line import Line, Make, State

_BY_ITSELF = ("timer", "init")
_START_OFF = "/rpc/Switch.SetConfig?id=0&config=%7B%22initial_state%22:%22off%22%7D"


async def introduce(line: "Line") -> "Make":
    """The first time, ask its generation, and have it start off after a power cut."""
    session = line.session
    if not session.generation:
        identity = content(await line.get("/shelly"))
        if identity.get("gen", 1) > 1:
            await _Later(line).ask(_START_OFF)
        elif "type" in identity:
            await _First(line).ask("/settings/relay/0?default_state=off")
        else:
            raise PlugError("plug_refused")
        session.generation = identity.get("gen", 1)
    return _Later(line) if session.generation > 1 else _First(line)


class _First:
    def __init__(self, line: "Line") -> None:
        self._line = line

    async def ask(self, path: str) -> "Answer":
        password = self._line.password
        login = b2a_base64(b"admin:" + password.encode()).decode().strip()
        return await self._line.get(path, password and "Basic " + login)

    async def switch(self, on: bool) -> None:
        turn = f"on&timer={TIMER_S}" if on else "off"
        answer = content(await self.ask("/relay/0?turn=" + turn))
        if on and answer.get("has_timer") is False:
            raise PlugError("plug_refused")

    async def state(self) -> "State":
        relay = content(await self.ask("/relay/0"))
        answer = await self.ask("/meter/0")
        meter = content(answer) if answer.status == 200 else {}
        watts = watt_hours = None
        if "total" in meter and meter.get("is_valid", True):  # one with no meter has only "power"
            watts, watt_hours = meter["power"], meter["total"] / 60
        return relay["ison"], relay.get("source") in _BY_ITSELF, watts, watt_hours


class _Later:
    def __init__(self, line: "Line") -> None:
        self._line = line
        self._session = line.session

    async def ask(self, path: str) -> "Answer":
        """A challenge serves until it is refused: a plug has room for few."""
        answer = await self._line.get(path, self._login(path))
        if answer.status == 401 and self._line.password:
            self._session.challenge = answer.header("www-authenticate")
            self._session.challenge_uses = 0
            answer = await self._line.get(path, self._login(path))
        return answer

    async def switch(self, on: bool) -> None:
        turn = f"true&toggle_after={TIMER_S}" if on else "false"
        content(await self.ask("/rpc/Switch.Set?id=0&on=" + turn))

    async def state(self) -> "State":
        told: Any = content(await self.ask("/rpc/Switch.GetStatus?id=0"))
        watt_hours = told.get("aenergy", {}).get("total")
        return told["output"], told.get("source") in _BY_ITSELF, told.get("apower"), watt_hours

    def _login(self, path: str) -> str:
        """HTTP Digest with SHA-256 (RFC 7616)."""
        if not self._session.challenge:
            return ""
        realm, nonce = (
            self._session.challenge.partition(name + '="')[2].partition('"')[0]
            for name in ("realm", "nonce")
        )
        self._session.challenge_uses += 1
        count, ours = f"{self._session.challenge_uses:08x}", hexlify(os.urandom(8)).decode()
        secret = _hashed(f"admin:{realm}:{self._line.password}")
        response = _hashed(f"{secret}:{nonce}:{count}:{ours}:auth:" + _hashed("GET:" + path))
        return (
            f'Digest username="admin", realm="{realm}", nonce="{nonce}", uri="{path}", '
            f'algorithm=SHA-256, qop=auth, nc={count}, cnonce="{ours}", response="{response}"'
        )


def _hashed(text: str) -> str:
    return hexlify(sha256(text.encode()).digest()).decode()
