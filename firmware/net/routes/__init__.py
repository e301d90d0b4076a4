"""The routes, which docs/network.md describes. A handler's module is loaded for one request.

A handler takes the station and the request. If it returns None, the answer is 204.
"""

import json

from microdot import Microdot, Response

from firmware.transient import borrow

from ..guard import Guard
from ..server import Server, refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any

    from microdot import Request

    from firmware.station import Station

# One text, because microdot's own table takes half a kilobyte of heap for each route.
_ROUTES = """
/ GET page.file
/page/ GET page.file
/metrics GET metrics.metrics
/api/state GET status.state
/api/events GET status.events
/api/history GET history.chart
/api/history.csv GET history.csv
/api/schema GET settings.describe
/api/settings GET settings.read
/api/settings PUT settings.change
/api/backup GET settings.back_up
/api/backup PUT settings.restore
/api/manual PUT actions.set_manual
/api/clock PUT actions.set_clock
/api/calibration POST actions.start_calibration
/api/calibration DELETE actions.stop_calibration
/api/learning DELETE actions.reset_learning
/api/notices DELETE actions.acknowledge
/api/restart POST actions.restart
/api/update GET update.status
/api/update PUT update.receive
/api/update POST update.confirm
/api/update/files POST update.list_files
"""


async def run(station: "Station", setup_key: "str | None") -> None:
    """Serve for ever. In set-up mode, the access point's key is the password."""
    await Server(_App(station, setup_key)).serve()


class _App(Microdot):  # type: ignore[misc]
    def __init__(self, station: "Station", setup_key: "str | None") -> None:
        super().__init__()
        self._station = station
        self._guard = Guard(station, setup_key)
        self.errorhandler(500)(_failed)

    def find_route(self, request: "Request") -> "tuple[object, str, None]":
        request.url_args = {}
        return self._handle, "", None

    async def _handle(self, request: "Request") -> "Any":
        try:
            module, name = _look_up(request)
            if request.method not in ("GET", "HEAD"):
                await self._guard.check(request)
            handler = getattr(borrow("firmware.net.routes." + module), name)
            answer = await handler(self._station, request)
            # Made here, as its JSON may be what the heap has no room for.
            return answer if isinstance(answer, Response) else Response(answer)
        except MemoryError:
            raise refusal(503, "the board is short of memory; try again")


def _look_up(request: "Request") -> "list[str]":
    """The handler's module and name."""
    path = "/page/" if request.path.startswith("/page/") else request.path
    route = f"\n{path} {'GET' if request.method == 'HEAD' else request.method} "
    start = _ROUTES.find(route)
    if start >= 0:
        return _ROUTES[start + len(route) : _ROUTES.find("\n", start + 1)].split(".")
    if f"\n{path} " in _ROUTES:
        raise refusal(405, "this route doesn't take that method")
    raise refusal(404, "there is nothing at this address")


async def _failed(_: "Request") -> "tuple[dict[str, str], int]":
    return {"error": "the board failed; its serial port says why"}, 500


def json_list(name: str, items: "Iterable[Any]", head: "dict[str, Any]") -> "Response":
    """The object `head` with a list added, sent an item at a time: the whole would not fit."""

    def pieces() -> "Iterator[str]":
        yield json.dumps(head)[:-1] + (", " if head else "") + json.dumps(name) + ": ["
        separator = "\n"
        for item in items:
            yield separator + json.dumps(item)
            separator = ",\n"
        yield "]}\n"

    return Response(pieces(), 200, {"Content-Type": "application/json; charset=UTF-8"})


def download(station: "Station", name: str, kind: str, body: "Iterator[str] | str") -> "Response":
    disposition = f'attachment; filename="{station.settings["name"]}-{name}"'
    return Response(body, 200, {"Content-Type": kind, "Content-Disposition": disposition})
