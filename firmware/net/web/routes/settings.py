"""The settings as the page and the API see them: everything but the secrets."""

import json

from firmware.board.imports import temporary_imports
from firmware.settings import schema

from ..answers import download, json_list
from ..http import Response

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from firmware.settings.values import Chosen, Settings

    from ..http import Pieces, Request
    from ..site import Site


async def describe(site: "Site", _: "Request") -> "Response":
    return json_list("fields", _described(site.status.settings), {})


async def read(site: "Site", _: "Request") -> "Response":
    return Response(_json_pieces(_without_secrets(site.status.settings.__dict__)))


async def back_up(site: "Site", _: "Request") -> "Response":
    chosen = _without_secrets(site.status.chosen)
    with temporary_imports():
        from firmware.settings import store
    text = store.dumps(chosen)
    return download(site, "settings.json", "application/json", text)


def _described(settings: "Settings") -> "Iterator[dict[str, Any]]":
    """Each field of the schema, for a form. Of a secret, only whether it is set."""
    with open("/firmware/settings/form.txt") as file:  # the build step writes it from the schema
        while line := file.readline():
            entry = json.loads(line)
            if entry["kind"] == "secret":
                entry["is_set"] = bool(getattr(settings, entry["name"]))
            yield entry


def _json_pieces(settings: "Chosen") -> "Pieces":
    """A setting at a time: a busy heap may have no gap for the 2 kB of them all."""
    separator = "{"
    for name, value in settings.items():
        yield f'{separator}"{name}": {json.dumps(value)}'
        separator = ", "
    yield "}"


def _without_secrets(settings: "Chosen") -> "Chosen":
    shown = schema.open_defaults()
    for name in list(shown):
        if name in settings:
            shown[name] = settings[name]
        else:
            del shown[name]
    return shown
