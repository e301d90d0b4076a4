"""The routes, which docs/network.md describes. A handler's module is loaded for one request."""

import json

from firmware.board import storage
from firmware.board.imports import import_temporarily, temporary_imports

from .http import Refusal, Response
from .server import Server

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..turns import Turns
    from .http import Request
    from .site import Site

# The path, the method, and the handler in routes/. One text, as a table takes thrice the heap.
_ROUTES = """
/ GET page.file
/page/ GET page.file
/metrics GET metrics.metrics
/api/state GET status.state
/api/events GET events.read
/api/weather GET weather.read
/api/history GET chart.read
/api/history.csv GET history.csv
/api/schema GET settings.describe
/api/settings GET settings.read
/api/settings PUT change.change
/api/backup GET settings.back_up
/api/backup PUT change.restore
/api/manual PUT actions.set_manual
/api/clock PUT actions.set_clock
/api/calibration POST actions.start_calibration
/api/calibration DELETE actions.stop_calibration
/api/learning DELETE actions.reset_learning
/api/replaced POST actions.sensor_replaced
/api/thermometers GET thermometers.found
/api/thermometers POST thermometers.search
/api/notices DELETE actions.acknowledge
/api/alerts/test POST alerts.test
/api/certificate PUT alerts.trust
/api/certificate DELETE alerts.distrust
/api/restart POST actions.restart
/api/update GET update.status
/api/update PUT update.receive
/api/update POST update.confirm
/api/update/files POST update.list_files
"""


def server_for(site: "Site", turns: "Turns") -> Server:
    async def handle(request: "Request") -> Response:
        module, name = _look_up(request)
        if request.method not in ("GET", "HEAD"):
            await _check_password(site, request)
        handler = getattr(import_temporarily("firmware.net.web.routes." + module), name)
        answer = await handler(site, request)
        if answer is None:
            return Response("", code=204)
        return answer if isinstance(answer, Response) else Response(json.dumps(answer))

    return Server(handle, turns)


async def _check_password(site: "Site", request: "Request") -> None:
    with temporary_imports():
        from .guard import check
    await check(site, request)


async def tidy_update(site: "Site") -> None:
    try:
        if storage.size("/update") is not None:
            with temporary_imports():
                from .routes import update
            await update.tidy(site)
    except OSError:
        pass  # the page is needed all the more; the next update tidies too


def _look_up(request: "Request") -> "list[str]":
    """The handler's module and name."""
    path = "/page/" if request.path.startswith("/page/") else request.path
    route = f"\n{path} {'GET' if request.method == 'HEAD' else request.method} "
    start = _ROUTES.find(route)
    if start >= 0:
        return _ROUTES[start + len(route) : _ROUTES.find("\n", start + 1)].split(".")
    if f"\n{path} " in _ROUTES:
        raise Refusal(405, "this route doesn't take that method")
    raise Refusal(404, "there is nothing at this address")
