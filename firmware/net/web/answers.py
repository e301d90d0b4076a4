"""Responses that are too large to hold, or that are to be saved."""

import json

from .http import Response

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    from .http import Pieces
    from .site import Site


def json_list(name: str, items: "Iterable[Any]", head: "dict[str, Any]") -> Response:
    """The object `head` with a list added, sent an item at a time."""

    def pieces() -> "Pieces":
        yield json.dumps(head)[:-1] + (", " if head else "") + json.dumps(name) + ": ["
        separator = "\n"
        for item in items:
            yield separator + json.dumps(item)
            separator = ",\n"
        yield "]}\n"

    return Response(pieces())


def download(site: "Site", name: str, kind: str, body: "str | Pieces") -> Response:
    file = f"{site.status.settings.name}-{name}"
    return Response(body, kind, f'Content-Disposition: attachment; filename="{file}"\r\n')
