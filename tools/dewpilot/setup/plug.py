"""Asks a Wi-Fi plug what it is, so that setup needn't ask the owner."""

import http.client
import re
import ssl
import urllib.error
import urllib.request
from dataclasses import dataclass

_TIMEOUT_S = 3
_LARGEST_ANSWER = 8192


@dataclass(frozen=True)
class Plug:
    make: str  # a choice of fan_switch
    has_password: bool
    name: str  # as its owner gave it, if it tells


def identify(host: str, port: int) -> Plug | None:
    """Return None unless a Shelly or a Tasmota answers. It sends no secret, and changes nothing."""
    site = f"http://{host}:{port}"
    try:
        if b'"mac"' in (answer := _get(site, "/shelly")):
            return Plug(
                "shelly", bool(re.search(rb'"auth(_en)?"\s*:\s*true', answer)), _name(answer)
            )
        answer = _get(site, "/cm?cmnd=Status")
        if found := re.match(rb'\{"(Status|WARNING)"', answer):
            return Plug("tasmota", found[1] == b"WARNING", _name(answer))
    except (OSError, ValueError, http.client.HTTPException):
        pass
    return None


def _name(answer: bytes) -> str:
    found = re.search(rb'"(?:name|DeviceName)"\s*:\s*"([^"]{1,64})"', answer)
    return found[1].decode(errors="replace") if found else ""


def _get(site: str, path: str) -> bytes:
    # A new Shelly redirects to HTTPS, with a certificate that no computer trusts.
    trusting = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    trusting.check_hostname, trusting.verify_mode = False, ssl.CERT_NONE
    opener = urllib.request.build_opener(
        urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=trusting)
    )
    request = urllib.request.Request(site + path, headers={"Referer": site + "/"})
    try:
        answer = opener.open(request, timeout=_TIMEOUT_S)
    except urllib.error.HTTPError as refusal:  # A Tasmota's 401 says who it is.
        answer = refusal
    with answer:
        return bytes(answer.read(_LARGEST_ANSWER))
