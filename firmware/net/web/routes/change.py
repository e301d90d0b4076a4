"""Changing the settings. Little is loaded at a time, as checking them takes most of the heap."""

from firmware.board.imports import temporary_imports
from firmware.settings.values import SettingsError

from ...turns import wait_for_room
from ..http import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from firmware.settings.values import Chosen

    from ..http import Request
    from ..site import Site

_ROOM_TO_CHECK = 9000


async def change(site: "Site", request: "Request") -> "dict[str, bool]":
    sent = await _sent(request)
    if "version" in sent and "settings" in sent:
        raise Refusal(400, "this is a backup: send it to PUT /api/backup")
    return await apply(site, request, lambda: _with_password_hashed(plain(sent)))


async def _sent(request: "Request") -> "Chosen":
    with temporary_imports():
        from ..body import json_object
    return await json_object(request)


async def apply(
    site: "Site", request: "Request", changes: "Callable[[], Chosen]"
) -> "dict[str, bool]":
    request.allow()
    await wait_for_room(_ROOM_TO_CHECK)
    try:
        wanted = changes()
        if wanted.get("mqtt_tls") or str(wanted.get("alert_url")).lower().startswith("https"):
            _check_tls("mqtt_tls" if wanted.get("mqtt_tls") else "alert_url")
        if "wifi_ssid" in wanted or "wifi_password" in wanted:
            _begin_trial(site, wanted)
        return {"restart": site.commands.change_settings(wanted)}
    except SettingsError as error:
        raise Refusal(400, str(error))
    except OSError:
        raise Refusal(507, "the flash is full or failing, so nothing was changed")


def _check_tls(name: str) -> None:
    with temporary_imports():
        from ...secure import fits
    if not fits():
        raise SettingsError(name + " needs TLS, for which this board has too little memory")


def _begin_trial(site: "Site", wanted: "Chosen") -> None:
    with temporary_imports():
        from ...joining import begin_trial
    begin_trial(site.status, wanted)


def _with_password_hashed(changes: "Chosen") -> "Chosen":
    if "web_password" in changes:
        if not isinstance(changes["web_password"], str):
            raise SettingsError("web_password must be text")
        with temporary_imports():
            from firmware.settings.password import hashed
        changes["web_password"] = hashed(changes["web_password"])
    return changes


def plain(changes: "Chosen") -> "Chosen":
    for value in changes.values():
        if isinstance(value, (list, dict)):
            raise SettingsError("a setting is a number, a text, true, false or null")
        # MicroPython's json leaves an escaped pair in halves, which no file could give back.
        if isinstance(value, str) and any(0xD800 <= ord(letter) < 0xE000 for letter in value):
            raise SettingsError("send emoji as UTF-8, not as \\u escapes")
    return changes
