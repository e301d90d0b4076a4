"""The settings as the page and the API see them: everything but the secrets."""

import json

from microdot import Response

from firmware import schema
from firmware.schema.values import SettingsError
from firmware.transient import borrow

from ..server import refusal
from . import download, json_list
from .body import json_object, read_body

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from microdot import Request

    from firmware.schema.values import Settings
    from firmware.station import Station

_LOGINS = (("wifi_ssid", "wifi_password"), ("mqtt_user", "mqtt_password"))


async def describe(station: "Station", _: "Request") -> "Response":
    return json_list("fields", _described(station.settings), {})


async def read(station: "Station", _: "Request") -> "Response":
    pieces = _json_pieces(_without_secrets(station.settings))
    return Response(pieces, 200, {"Content-Type": "application/json; charset=UTF-8"})


async def back_up(station: "Station", _: "Request") -> "Response":
    text = borrow("firmware.settings").dumps(_without_secrets(station.chosen))
    return download(station, "settings.json", "application/json", text)


async def change(station: "Station", request: "Request") -> "dict[str, bool]":
    sent = await json_object(request)
    if "version" in sent and "settings" in sent:
        raise refusal(400, "this is a backup: send it to PUT /api/backup")
    return _store(station, lambda: _with_password_hashed(_plain(sent)))


async def restore(station: "Station", request: "Request") -> "dict[str, bool]":
    backup = await read_body(request)
    return _store(station, lambda: _restoring(backup, station.chosen))


def _store(station: "Station", changes: "Callable[[], Settings]") -> "dict[str, bool]":
    try:
        return {"restart": station.change_settings(changes())}
    except SettingsError as error:
        raise refusal(400, str(error))
    except OSError:
        raise refusal(507, "the flash is full or failing, so nothing was changed")


def _described(settings: "Settings") -> "Iterator[dict[str, Any]]":
    """Each field of the schema, for a form. Of a secret, only whether it is set."""
    for name in schema.GROUPS:
        group = schema.group(name)
        for field in group.FIELDS:
            entry = {"group": group.TITLE}
            for key in ("name", "kind", "help", "unit", "default", "low", "high", "choices"):
                if hasattr(field, key):
                    entry[key] = getattr(field, key)
            if field.kind == "secret":
                entry["is_set"] = bool(settings[field.name])
            yield entry


def _json_pieces(settings: "Settings") -> "Iterator[str]":
    """A setting at a time: a busy heap may have no gap for the 2 kB of them all."""
    separator = "{"
    for name, value in settings.items():
        yield f'{separator}"{name}": {json.dumps(value)}'
        separator = ", "
    yield "}"


def _without_secrets(settings: "Settings") -> "Settings":
    shown = dict(settings)
    for field in schema.fields():
        if field.kind == "secret":
            shown.pop(field.name, None)
    return shown


def _with_password_hashed(changes: "Settings") -> "Settings":
    if "web_password" in changes:
        if not isinstance(changes["web_password"], str):
            raise SettingsError("web_password must be text")
        changes["web_password"] = borrow("firmware.net.password").hashed(changes["web_password"])
    return changes


def _restoring(backup: bytes, chosen: "Settings") -> "Settings":
    """A setting that the backup lacks returns to its default, but a secret stays as it is."""
    changes = _plain(borrow("firmware.settings").loads(backup))
    for field in schema.fields():
        if field.name in chosen and field.name not in changes and field.kind != "secret":
            changes[field.name] = field.default
    for name, password in _LOGINS:
        # Another name would not fit the password that stays, and could take the board off the air.
        if chosen.get(name) and password not in changes:
            changes[name] = chosen[name]
    return changes


def _plain(changes: "Settings") -> "Settings":
    for value in changes.values():
        if isinstance(value, (list, dict)):
            raise SettingsError("a setting is a number, a text, true, false or null")
        # MicroPython's json leaves an escaped pair in halves, which no file could give back.
        if isinstance(value, str) and any(0xD800 <= ord(letter) < 0xE000 for letter in value):
            raise SettingsError("send emoji as UTF-8, not as \\u escapes")
    return changes
