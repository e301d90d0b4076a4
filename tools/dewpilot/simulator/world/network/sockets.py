"""The ESP32's `socket` module. No address that the firmware names ever reaches the host.

Listening means the console's port on loopback. Connecting means the same port on loopback. Names
and the time server are answered here, without a socket.
"""

import errno
import socket as host

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from . import Network

MOST_SOCKETS = 10

_LOOPBACK = "127.0.0.1"
_DEAD_DNS_US = 12_000_000
_ENFILE, _EHOSTUNREACH = 23, 118  # the ESP32's numbers
_SECONDS_1900_TO_1970 = 2_208_988_800


def loopback(port: int) -> "Any":
    return host.getaddrinfo(_LOOPBACK, port, host.AF_INET, host.SOCK_STREAM)[0][-1]


def host_listener(port: int) -> "Any":
    listener = host.socket()
    listener.setsockopt(host.SOL_SOCKET, host.SO_REUSEADDR, 1)
    listener.bind(loopback(port))
    listener.listen(32)
    listener.setblocking(False)
    return listener


class Sockets:
    """Stands in for the module."""

    AF_INET, SOCK_STREAM, SOCK_DGRAM = 2, 1, 2
    SOL_SOCKET, SO_REUSEADDR = 4095, 4

    def __init__(self, network: "Network", unix: "Callable[[], int]") -> None:
        self.network = network
        self.open: list[Any] = []
        self.dns_works = True
        self.lookups = 0
        self.time_server: Callable[[bytes], bytes | None] = lambda asked: time_reply(asked, unix())
        network.board.on_reset.append(self._close_all)

    def _close_all(self) -> None:
        while self.open:
            self.open[0].close()

    def listening(self) -> bool:
        return self.network.board.running and any(each.listens for each in self.open)

    def getaddrinfo(self, name: str, port: int, *_: int) -> "list[tuple[Any, ...]]":
        if not all(part.isdigit() and int(part) < 256 for part in name.split(".")):
            self.lookups += 1
            if not (self.dns_works and self.network.radio.carries()):
                self.network.board.timeline.advance(_DEAD_DNS_US)
                raise OSError(-202)
        return [(self.AF_INET, self.SOCK_STREAM, 0, name, (_LOOPBACK, port))]

    def socket(self, family: int = 2, kind: int = 1, protocol: int = 0) -> "Any":
        if len(self.open) >= MOST_SOCKETS:
            raise OSError(_ENFILE)
        self.open.append(Udp(self) if kind == self.SOCK_DGRAM else Tcp(self))
        return self.open[-1]


def time_reply(request: bytes, unix: int) -> bytes:
    """A stratum 2 server's answer (RFC 4330, section 4)."""
    stamp = ((unix + _SECONDS_1900_TO_1970) % (1 << 32)).to_bytes(4, "big") + bytes(4)
    return b"\x24\x02" + bytes(14) + stamp + request[40:48] + stamp + stamp


class _Socket:
    """Never blocks: the firmware must not want it to."""

    def __init__(self, sockets: Sockets) -> None:
        self.real: Any = None  # the host's socket, or the console's listener
        self.listens = self.connecting = False
        self._sockets = sockets
        self._carries = sockets.network.radio.carries

    def setblocking(self, blocking: bool) -> None:
        assert not blocking

    def setsockopt(self, *_: int) -> None:
        pass

    def close(self) -> None:
        if self in self._sockets.open:
            self._sockets.open.remove(self)
        if self.real and not self.listens:
            self.real.close()
        self.real = None


class Udp(_Socket):
    _reply: "bytes | None" = None

    def sendto(self, data: bytes, address: "tuple[str, int]") -> None:
        if not self._carries():
            raise OSError(_EHOSTUNREACH)
        if address[1] == 123:
            self._reply = self._sockets.time_server(data)

    def recv(self, most: int) -> bytes:
        reply, self._reply = self._reply, None
        if reply is None:
            raise OSError(errno.EAGAIN)
        return reply[:most]


class Tcp(_Socket):
    """While the radio carries nothing, a connection is silent, not closed."""

    def bind(self, address: "tuple[str, int]") -> None:
        for other in list(self._sockets.open):
            if other.listens:  # its task has died, and on the board the collector would close it
                other.close()

    def listen(self, backlog: int) -> None:
        console = self._sockets.network.console
        self.listens, self.real = True, console.listener if console else None

    def accept(self) -> "tuple[Tcp, tuple[str, int]]":
        real = self.real.accept()[0]
        try:
            accepted: Tcp = self._sockets.socket()
        except OSError:
            real.close()
            raise
        real.setblocking(False)
        accepted.real = real
        return accepted, (_LOOPBACK, 0)

    def connect(self, address: "tuple[str, int]") -> None:
        for other in list(self._sockets.open):
            if other.connecting:  # given up, and on the board the collector would have closed it
                other.close()
        self.connecting = True
        if not (self._carries() and self._sockets.network.console):
            raise OSError(_EHOSTUNREACH)
        self.real = host.socket()
        self.real.setblocking(False)
        try:
            self.real.connect(loopback(address[1]))
        except OSError as error:
            if error.errno != errno.EINPROGRESS:
                raise

    def read(self, most: int) -> "bytes | None":
        data: bytes | None = self._attempt("recv", most)
        return data

    def write(self, data: bytes) -> "int | None":
        sent: int | None = self._attempt("send", data)
        return sent

    def _attempt(self, method: str, argument: object) -> "Any":
        self.connecting = False
        if not self.real:
            raise OSError(errno.EBADF)
        try:
            return getattr(self.real, method)(argument) if self._carries() else None
        except OSError as error:
            if error.errno != errno.EAGAIN:
                raise
        return None
