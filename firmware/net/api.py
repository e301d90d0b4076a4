"""The routes. docs/network.md describes each of them."""

import json

from microdot import HTTPException, Microdot, Response

from firmware import settings as stored_settings
from firmware.schema.field import SettingsError

from . import form
from .guard import Guard
from .server import json_object, read_body, refusal
from .state import snapshot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import Any

    from microdot import Request

    from firmware.schema.field import Settings
    from firmware.station import Station

_PAGE = "/firmware/net/page/"
_JSON = {"Content-Type": "application/json; charset=UTF-8"}
_YEAR_2025, _YEAR_2100 = 1_735_689_600, 4_102_444_800


def make_app(station: "Station", setup_key: "str | None") -> "Microdot":
    app, api = Microdot(), _Api(station)
    for method, path, handler in (
        ("GET", "/", _page),
        ("GET", "/page/<name>", _page),
        ("GET", "/metrics", api.metrics),
        ("GET", "/api/state", api.state),
        ("GET", "/api/history", api.history),
        ("GET", "/api/history.csv", api.history_csv),
        ("GET", "/api/events", api.events),
        ("GET", "/api/schema", api.schema),
        ("GET", "/api/settings", api.settings),
        ("PUT", "/api/settings", api.change_settings),
        ("GET", "/api/backup", api.backup),
        ("PUT", "/api/backup", api.restore),
        ("PUT", "/api/manual", api.manual),
        ("PUT", "/api/clock", api.set_clock),
        ("POST", "/api/calibration", api.start_calibration),
        ("DELETE", "/api/calibration", api.stop_calibration),
        ("DELETE", "/api/learning", api.reset_learning),
        ("DELETE", "/api/notices", api.acknowledge),
        ("POST", "/api/restart", api.restart),
        ("GET", "/api/update", api.update),
        ("PUT", "/api/update", api.update),
        ("POST", "/api/update", api.update),
        ("POST", "/api/update/files", api.installed_files),
    ):
        app.route(path, [method])(handler)
    app.before_request(Guard(station, setup_key).check)
    app.errorhandler(404)(_error(404, "there is nothing at this address"))
    app.errorhandler(405)(_error(405, "this route doesn't take that method"))
    app.errorhandler(500)(_error(500, "the board failed; its serial port says why"))
    return app


class _Api:
    """A handler that returns None answers 204. The rarer ones import what they need."""

    def __init__(self, station: "Station") -> None:
        self._station = station

    async def state(self, _: "Request") -> "dict[str, Any]":
        return snapshot(self._station)

    async def metrics(self, _: "Request") -> "Response":
        from . import metrics

        lines = metrics.lines(snapshot(self._station))
        return Response(lines, 200, {"Content-Type": metrics.CONTENT_TYPE})

    async def history(self, request: "Request") -> "Response":
        from . import export

        span = request.args.get("span", "day")
        if span not in export.SPANS:
            raise refusal(400, "span must be day, week or year")
        points = export.chart_points(self._station.history, span)
        return _json_list("points", points, export.chart_head(span))

    async def history_csv(self, _: "Request") -> "Response":
        from . import export

        return self._download(export.csv_lines(self._station.history), "history.csv", "text/csv")

    async def events(self, _: "Request") -> "Response":
        events = (
            {"time" if clock_set else "uptime_s": time, "code": code, "detail": detail}
            for time, clock_set, code, detail in self._station.events.read()
        )
        return _json_list("events", events, {})

    async def schema(self, _: "Request") -> "Response":
        return _json_list("fields", form.described(self._station.settings), {})

    async def settings(self, _: "Request") -> "Settings":
        return form.without_secrets(self._station.settings)

    async def change_settings(self, request: "Request") -> "dict[str, bool]":
        sent = await json_object(request)
        return self._store(lambda: form.changes_from(sent))

    async def backup(self, _: "Request") -> "Response":
        text = stored_settings.dumps(form.without_secrets(self._station.chosen))
        return self._download(text, "settings.json", "application/json")

    async def restore(self, request: "Request") -> "dict[str, bool]":
        backup = await read_body(request)
        return self._store(lambda: form.changes_to_restore(backup, self._station.chosen))

    async def manual(self, request: "Request") -> None:
        sent = await json_object(request)
        mode, minutes = sent.pop("mode", None), sent.pop("minutes", None)
        if sent or mode not in ("on", "off", "auto"):
            raise refusal(400, "send mode (on, off or auto) and, if you like, minutes")
        if minutes is not None and not (type(minutes) is int and 1 <= minutes <= 1440):
            raise refusal(400, "minutes must be a whole number from 1 to 1440")
        if self._station.settings["role"] == "display":
            raise refusal(409, "the role display switches nothing")
        self._station.set_manual(mode, minutes)

    async def set_clock(self, request: "Request") -> None:
        time = (await json_object(request)).get("time")
        if type(time) is not int or not _YEAR_2025 <= time < _YEAR_2100:
            raise refusal(400, "time must be whole Unix seconds, from 2025 to 2099")
        self._station.clock.set(time)

    async def start_calibration(self, _: "Request") -> None:
        if not self._station.sensors.outdoor:
            raise refusal(409, "calibration matches two sensors, and this board reads one")
        self._station.start_calibration()

    async def stop_calibration(self, _: "Request") -> None:
        self._station.stop_calibration()

    async def reset_learning(self, _: "Request") -> None:
        self._station.controller.reset_learning()
        self._station.save()

    async def acknowledge(self, _: "Request") -> None:
        self._station.acknowledge()

    async def restart(self, _: "Request") -> None:
        self._station.restart()

    async def update(self, request: "Request") -> "dict[str, Any]":
        from . import update

        if request.method == "PUT":
            await update.receive(self._station, request)
        elif request.method == "POST":
            await update.confirm(self._station, request)
        return update.status(self._station)

    async def installed_files(self, _: "Request") -> "Response":
        from . import update

        return _json_list("files", update.installed(), {})

    def _store(self, changes: "Callable[[], Settings]") -> "dict[str, bool]":
        try:
            return {"restart": self._station.change_settings(changes())}
        except SettingsError as error:
            raise refusal(400, str(error))
        except OSError:
            raise refusal(507, "the flash is full or failing, so nothing was changed")

    def _download(self, body: "Iterator[str] | str", name: str, kind: str) -> "Response":
        disposition = f'attachment; filename="{self._station.settings["name"]}-{name}"'
        return Response(body, 200, {"Content-Type": kind, "Content-Disposition": disposition})


async def _page(_: "Request", name: str = "index.html") -> "Response":
    try:
        file = open(f"{_PAGE}{name}.gz", "rb")  # noqa: SIM115 (closed once it is sent)
    except OSError:
        raise HTTPException(404)
    return Response.send_file(name, stream=file, compressed=True)


def _error(status: int, message: str) -> "Callable[[Request], Any]":
    async def handler(_: "Request") -> "tuple[dict[str, str], int]":
        return {"error": message}, status

    return handler


def _json_list(name: str, items: "Iterable[Any]", head: "dict[str, Any]") -> "Response":
    """The object `head` with a list added, sent an item at a time: the whole would not fit."""

    def pieces() -> "Iterator[str]":
        yield json.dumps(head)[:-1] + (", " if head else "") + json.dumps(name) + ": ["
        separator = "\n"
        for item in items:
            yield separator + json.dumps(item)
            separator = ",\n"
        yield "]}\n"

    return Response(pieces(), 200, _JSON)
