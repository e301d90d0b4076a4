"""The settings as the page and the API see them: everything but the secrets."""

from firmware import schema
from firmware import settings as stored_settings
from firmware.schema.field import SettingsError

from . import password

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from firmware.schema.field import Settings


def described(settings: "Settings") -> "Iterator[dict[str, Any]]":
    """Each field of the schema, for a form. Of a secret, only whether it is set."""
    for name in schema.GROUPS:
        group = schema.group(name)
        for field in group.FIELDS:
            entry = {"group": group.TITLE, "accepts": field.accepts()}
            for key in ("name", "kind", "help", "unit", "default", "low", "high", "choices"):
                if hasattr(field, key):
                    entry[key] = getattr(field, key)
            if field.kind == "secret":
                entry["is_set"] = bool(settings[field.name])
            yield entry


def without_secrets(settings: "Settings") -> "Settings":
    shown = dict(settings)
    for field in schema.fields():
        if field.kind == "secret":
            shown.pop(field.name, None)
    return shown


def changes_from(sent: "dict[str, Any]") -> "Settings":
    """What to store for the values that a client sent. The schema checks them afterwards."""
    changes = {name: _plain(value) for name, value in sent.items()}
    if "web_password" in changes:
        if not isinstance(changes["web_password"], str):
            raise SettingsError("web_password must be text")
        changes["web_password"] = password.hashed(changes["web_password"])
    return changes


def changes_to_restore(backup: bytes, chosen: "Settings") -> "Settings":
    """A setting that the backup lacks returns to its default, but a secret stays as it is."""
    changes = {name: _plain(value) for name, value in stored_settings.loads(backup).items()}
    for field in schema.fields():
        if field.name in chosen and field.name not in changes and field.kind != "secret":
            changes[field.name] = field.default
    return changes


def _plain(value: "Any") -> "Any":
    if isinstance(value, (list, dict)):
        raise SettingsError("a setting is a number, a text, true, false or null")
    # MicroPython's json leaves an escaped pair in halves, which could not be read back from flash.
    if isinstance(value, str) and any(0xD800 <= ord(letter) < 0xE000 for letter in value):
        raise SettingsError("send emoji as UTF-8, not as \\u escapes")
    return value
