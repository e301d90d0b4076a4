"""The settings as the page and the API see them: everything but the secrets."""

import json

from firmware.board.imports import temporary_imports
from firmware.settings import schema
from firmware.settings.values import SettingsError

from ..answers import download, json_list
from ..body import json_object, read_body
from ..http import Refusal, Response

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from firmware.settings.values import Chosen, Settings

    from ..http import Pieces, Request
    from ..site import Site

_LOGINS = (("wifi_ssid", "wifi_password"), ("mqtt_user", "mqtt_password"))


async def describe(site: "Site", _: "Request") -> "Response":
    return json_list("fields", _described(site.status.settings), {})


async def read(site: "Site", _: "Request") -> "Response":
    return Response(_json_pieces(_without_secrets(site.status.settings.__dict__)))


async def back_up(site: "Site", _: "Request") -> "Response":
    with temporary_imports():
        from firmware.settings import store
    text = store.dumps(_without_secrets(site.status.chosen))
    return download(site, "settings.json", "application/json", text)


async def change(site: "Site", request: "Request") -> "dict[str, bool]":
    sent = await json_object(request)
    if "version" in sent and "settings" in sent:
        raise Refusal(400, "this is a backup: send it to PUT /api/backup")
    return _store(site, lambda: _with_password_hashed(_plain(sent)))


async def restore(site: "Site", request: "Request") -> "dict[str, bool]":
    backup = await read_body(request)
    return _store(site, lambda: _restoring(backup, site.status.chosen))


def _store(site: "Site", changes: "Callable[[], Chosen]") -> "dict[str, bool]":
    try:
        return {"restart": site.commands.change_settings(changes())}
    except SettingsError as error:
        raise Refusal(400, str(error))
    except OSError:
        raise Refusal(507, "the flash is full or failing, so nothing was changed")


def _described(settings: "Settings") -> "Iterator[dict[str, Any]]":
    """Each field of the schema, for a form. Of a secret, only whether it is set."""
    for name in schema.GROUPS:
        group = schema.group(name)
        for field in group.FIELDS:
            entry: dict[str, Any] = {"group": group.TITLE}
            for key in ("name", "kind", "help", "unit", "default", "low", "high", "choices"):
                if hasattr(field, key):
                    entry[key] = getattr(field, key)
            if field.kind == "secret":
                entry["is_set"] = bool(getattr(settings, field.name))
            yield entry


def _json_pieces(settings: "Chosen") -> "Pieces":
    """A setting at a time: a busy heap may have no gap for the 2 kB of them all."""
    separator = "{"
    for name, value in settings.items():
        yield f'{separator}"{name}": {json.dumps(value)}'
        separator = ", "
    yield "}"


def _without_secrets(settings: "Chosen") -> "Chosen":
    shown = dict(settings)
    for field in schema.fields():
        if field.kind == "secret":
            shown.pop(field.name, None)
    return shown


def _with_password_hashed(changes: "Chosen") -> "Chosen":
    if "web_password" in changes:
        if not isinstance(changes["web_password"], str):
            raise SettingsError("web_password must be text")
        with temporary_imports():
            from firmware.settings.password import hashed
        changes["web_password"] = hashed(changes["web_password"])
    return changes


def _restoring(backup: bytes, chosen: "Chosen") -> "Chosen":
    """A setting that the backup lacks returns to its default, but a secret stays as it is."""
    with temporary_imports():
        from firmware.settings import store
    changes = _plain(store.loads(backup))
    for field in schema.fields():
        if field.name in chosen and field.name not in changes and field.kind != "secret":
            changes[field.name] = field.default
    for name, password in _LOGINS:
        # Another name would not fit the password that stays, and could take the board off the air.
        if chosen.get(name) and password not in changes:
            changes[name] = chosen[name]
    return changes


def _plain(changes: "Chosen") -> "Chosen":
    for value in changes.values():
        if isinstance(value, (list, dict)):
            raise SettingsError("a setting is a number, a text, true, false or null")
        # MicroPython's json leaves an escaped pair in halves, which no file could give back.
        if isinstance(value, str) and any(0xD800 <= ord(letter) < 0xE000 for letter in value):
            raise SettingsError("send emoji as UTF-8, not as \\u escapes")
    return changes
