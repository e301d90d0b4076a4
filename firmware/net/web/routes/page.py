"""The page's files, which lie gzipped on the flash."""

import os

from ..http import Refusal, Response

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..http import Pieces, Request
    from ..site import Site

_KINDS = {"html": "text/html", "css": "text/css", "js": "application/javascript"}


async def file(_: "Site", request: "Request") -> Response:
    name = request.path.rpartition("/")[2] or "index.html"
    path = f"/firmware/net/web/page/{name}.gz"
    try:
        os.stat(path)
        kind = _KINDS[name.rpartition(".")[2]]
    except (OSError, KeyError):
        raise Refusal(404, "the page has no such file")
    return Response(_pieces(path), kind, "Content-Encoding: gzip\r\n")


def _pieces(path: str) -> "Pieces":
    with open(path, "rb") as stored:
        while piece := stored.read(512):
            yield piece
