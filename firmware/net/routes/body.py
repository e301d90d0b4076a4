"""A request's body, read only once the password has been checked."""

from ..server import refusal
from ..strict_json import loads

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from microdot import Request


MAX_BYTES = 4096
_MOST_BRACKETS = 64  # parsed, each costs many times its length


async def json_object(request: "Request") -> "dict[str, Any]":
    return parse_object(await read_body(request))


async def read_body(request: "Request") -> bytes:
    if request.content_length > MAX_BYTES:
        raise refusal(413, f"the body is over {MAX_BYTES} bytes")
    if not request.content_length:
        raise refusal(400, "the body is empty, or has no Content-Length: send a JSON object")
    body: bytes = await request.stream.readexactly(request.content_length)
    return body


def parse_object(body: bytes) -> "dict[str, Any]":
    if body.count(b"{") + body.count(b"[") > _MOST_BRACKETS:
        raise refusal(400, "the body must be a flat JSON object")
    try:
        value = loads(body)
    except ValueError:
        value = None
    if not isinstance(value, dict):
        raise refusal(400, "not a JSON object in UTF-8: check quotes, commas and decimal points")
    return value
