"""The bytes of MQTT 3.1.1 (OASIS standard). Numbers in comments are its sections."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    Read = Callable[[int], Awaitable[bytes]]

CONNACK = 0x20
PUBLISH = 0x30
SUBACK = 0x90
PINGRESP = 0xD0
RETAIN = 0x01
PINGREQ = b"\xc0\x00"

_CONNECT = 0x10
_SUBSCRIBE = 0x82
_CLEAN_SESSION = 0x02  # 3.1.2.3
_RETAINED_WILL = 0x24
_PASSWORD = 0x40
_USER = 0x80


def encoded(text: "str | bytes") -> bytes:
    """Every length in MQTT counts bytes, so text is encoded before it is measured."""
    return text.encode() if isinstance(text, str) else text


def _field(text: "str | bytes") -> bytes:
    data = encoded(text)
    if len(data) > 0xFFFF:
        raise ValueError(f"a topic or login takes at most 65535 bytes, got {len(data)}")
    return len(data).to_bytes(2, "big") + data


def _header(kind: int, length: int) -> bytes:
    """The packet's type, then its length, seven bits a byte (2.2.3)."""
    header = [kind]
    while length > 0x7F:
        header.append(length & 0x7F | 0x80)
        length >>= 7
    return bytes(header + [length])


async def read_header(read: "Read") -> "tuple[int, int]":
    """The next packet's first byte and the length of its body."""
    kind = (await read(1))[0]
    length = 0
    for shift in (0, 7, 14, 21):
        digit = (await read(1))[0]
        length |= (digit & 0x7F) << shift
        if digit < 0x80:
            return kind, length
    raise ValueError("a length takes at most four bytes")


def _check_topic(topic: str, forbidden: str) -> None:
    """A broker answers a bad topic by hanging up (4.7, 4.8), which would hide the cause."""
    if not topic or any(sign < " " or sign in forbidden for sign in topic):
        raise ValueError(f"not a usable topic: {repr(topic)}")  # noqa: RUF010


def connect(
    client_id: str,
    keepalive_s: int,
    will: "tuple[str, str | bytes] | None",
    user: str,
    password: "str | bytes",
) -> bytes:
    flags = _CLEAN_SESSION
    payload = _field(client_id)
    if will:
        _check_topic(will[0], "+#")
        flags |= _RETAINED_WILL
        payload += _field(will[0]) + _field(will[1])
    if user:
        flags |= _USER
        payload += _field(user)
    if password:
        flags |= _PASSWORD
        payload += _field(password)
    body = b"\x00\x04MQTT\x04" + bytes((flags,)) + keepalive_s.to_bytes(2, "big") + payload
    return _header(_CONNECT, len(body)) + body


def subscribe(topic: str) -> bytes:
    _check_topic(topic, "")
    body = b"\x00\x01" + _field(topic) + b"\x00"  # one request at a time, so always number 1
    return _header(_SUBSCRIBE, len(body)) + body


def publish_head(topic: str, payload_size: int, retain: bool) -> bytes:
    """All of a PUBLISH that comes before its payload."""
    _check_topic(topic, "+#")
    name = _field(topic)
    return _header(PUBLISH | retain, len(name) + payload_size) + name
