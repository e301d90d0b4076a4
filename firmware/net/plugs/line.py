"""What the makes share: a GET to the plug, and what a plug tells."""

import json

from micropython import const

from ..http_client import request
from ..lookup import address_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Protocol

    from firmware.settings.values import Outlet
    from firmware.status import Status

    from ..http_client import Answer
    from .session import Session

    # On; whether its own timer or start made it so; watts; its meter's watt-hours.
    State = tuple[bool, bool, float | None, float | None]

    class Make(Protocol):
        """A call raises HttpError or PlugError; or what an answer of the wrong shape leads to."""

        async def switch(self, on: bool) -> None:
            """On for TIMER_S. Off has no timer, as one would flip it back."""

        async def state(self) -> State: ...


TIMER_S = const(180)
_DEADLINE_MS = const(5000)


class PlugError(Exception):
    """str() of it is a reason that begins with plug_."""


class Line:
    def __init__(self, status: "Status", name: "Outlet", session: "Session") -> None:
        self._network = status.network
        self._host: str = status.settings.at(name, "plug_host")
        self._port: int = status.settings.at(name, "plug_port")
        self.password: str = status.settings.at(name, "plug_password")
        self.session = session

    async def get(self, path: str, authorization: str = "") -> "Answer":
        address = self.session.address or await address_of(self._host, self._network)
        if not address:
            raise PlugError("plug_silent")
        headers = {"Referer": f"http://{address}/"}  # Tasmota may insist
        if authorization:
            headers["Authorization"] = authorization
        self.session.address = None
        network = self._network
        answer = await request(
            network, address, self._port, "GET", path, headers, b"", _DEADLINE_MS
        )
        self.session.address = address
        return answer


def content(answer: "Answer") -> "Any":
    if answer.status == 401:
        raise PlugError("plug_password")
    if answer.status != 200:
        raise PlugError("plug_silent" if answer.status == 429 else "plug_refused")
    return json.loads(answer.body)
