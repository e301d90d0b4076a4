"""What goes wrong with the network. Each function begins a fault, and returns what would end it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..network import Network

    Undo = Callable[[], object] | None


def _flip(part: object, name: str, value: bool) -> "Undo":
    setattr(part, name, value)
    return lambda: setattr(part, name, not value)


def _replaced(network: "Network") -> "Undo":
    network.radio.replace_router(*network.radio.router)
    return None


def _new_password(network: "Network") -> "Undo":
    ssid, key = network.radio.router
    network.radio.router = (ssid, key + "-changed")
    return lambda: setattr(network.radio, "router", (ssid, key))


FAULTS: "dict[str, tuple[Callable[[Network], Undo], str]]" = {
    "router-off": (lambda net: _flip(net.radio, "in_range", False), "the router is switched off"),
    "router-replaced": (_replaced, "another router takes over its name and password"),
    "router-password": (_new_password, "the router has another password"),
    "router-twin": (
        lambda net: _flip(net.radio, "twin", True),
        "a far access point of the same name is heard first",
    ),
    "wifi-stalled": (
        lambda net: _flip(net.radio, "stalled", True),
        "the link looks up, but carries nothing until the radio restarts",
    ),
    "dns-dead": (lambda net: _flip(net.sockets, "dns_works", False), "the name server is silent"),
}
