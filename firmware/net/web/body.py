"""A request's body, read only once the password has been checked."""

from firmware.board import memory
from firmware.settings.strict_json import loads

from ..turns import wait_for_room
from .http import REQUEST_MS, Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .http import Request


MAX_BYTES = 4096
_ROOM_TO_WORK = 6000
_MOST_BRACKETS = 64  # parsed, each costs many times its length


async def read_body(request: "Request") -> bytes:
    if request.content_length > MAX_BYTES:
        raise Refusal(413, f"the body is over {MAX_BYTES} bytes")
    if not request.content_length:
        raise Refusal(400, "the body is empty, or has no Content-Length: send a JSON object")
    room = _ROOM_TO_WORK + 3 * request.content_length
    request.allow()
    await wait_for_room(room)
    request.allow(REQUEST_MS)
    if not memory.has_room(room):
        raise Refusal(503, "the board has too little memory for so large a body: send less at once")
    body: bytes = await request.read(request.content_length)
    if body.count(b"{") + body.count(b"[") > _MOST_BRACKETS:
        raise Refusal(400, "the body must be a flat JSON object")
    return body


async def json_object(request: "Request") -> "dict[str, Any]":
    body = await read_body(request)
    try:
        value = loads(body)
    except ValueError:
        value = None
    if not isinstance(value, dict):
        raise Refusal(400, "not a JSON object in UTF-8: check quotes, commas and decimal points")
    return value
