"""What answers the board's datagrams: a time server, a name server and its neighbours' mDNS."""

ADDRESS = "127.0.0.1"  # of every name but a simulated device's
NAME_SERVER = "127.0.0.53"
MDNS_GROUP = "224.0.0.251"

_SECONDS_1900_TO_1970 = 2_208_988_800
_HEADER = 12
_TYPE_A = b"\x00\x01"
# A pointer to the question's name, type A, class IN, ten seconds to live, and four bytes.
_RECORD = b"\xc0\x0c\x00\x01\x00\x01\x00\x00\x00\x0a\x00\x04"


def time_reply(request: bytes, unix: int) -> bytes:
    """A stratum 2 server's answer (RFC 4330, section 4)."""
    stamp = ((unix + _SECONDS_1900_TO_1970) % (1 << 32)).to_bytes(4, "big") + bytes(4)
    return b"\x24\x02" + bytes(14) + stamp + request[40:48] + stamp + stamp


def is_local(name: bytes) -> bool:
    return name.lower().endswith(b".local")


def name_reply(
    query: bytes, unknown: "list[str]", multicast: bool, devices: "dict[str, str] | None" = None
) -> "bytes | None":
    """The name server's answer (RFC 1035), or a neighbour's to a one-shot query (RFC 6762, 6.7).

    Only neighbours know `.local` names, and they keep silent about what they don't know.
    """
    labels, at = [], _HEADER
    while at < len(query) and 0 < query[at] < 64:
        labels.append(query[at + 1 : at + 1 + query[at]])
        at += 1 + query[at]
    if len(query) < at + 5 or query[at] or query[2] & 0x80 or query[4:6] != b"\x00\x01":
        return None
    name = b".".join(labels).lower()
    known = is_local(name) == multicast and name not in [each.encode() for each in unknown]
    answered = known and query[at + 1 : at + 3] == _TYPE_A
    if multicast:
        if not answered:
            return None
        flags = b"\x84\x00"
    elif query[2] & 1:
        flags = b"\x81\x80" if known else b"\x81\x83"  # no such name
    else:
        flags, answered = b"\x80\x85", False  # refused, as recursion wasn't asked for
    counts = bytes((0, 1, 0, answered, 0, 0, 0, 0))
    address = (devices or {}).get(name.decode(), ADDRESS)
    record = _RECORD + bytes([int(part) for part in address.split(".")])
    return query[:2] + flags + counts + query[_HEADER : at + 5] + (record if answered else b"")
