"""Name look-up, the one network call that stops everything: over 10 s while DNS is dead."""

import socket

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.board.clock import Clock

_FIRST_PAUSE_S = const(60)
_LONGEST_PAUSE_S = const(3600)
_APART_S = const(30)  # after a failed look-up of any name, so that two delays never add up


class Lookup:
    """One server's address. It is kept while it works, and asked for ever more rarely while not."""

    _none_before = 0

    def __init__(self, clock: "Clock", host: str) -> None:
        self._clock = clock
        self._host = host
        # A mistyped address is a name to the ESP32, which would look it up at every attempt.
        parts = host.split(".")
        self._numeric = len(parts) == 4 and all(p.isdigit() and int(p) < 256 for p in parts)
        self._address = host if self._numeric else None
        self._wanted = True
        self._next_at = 0
        self._pause_s = _FIRST_PAUSE_S

    def address(self) -> str:
        """The last address known, in dotted form. Raise OSError if there has never been one."""
        now = self._clock.advance()
        if self._wanted and not self._numeric and now >= max(self._next_at, Lookup._none_before):
            self._next_at = now + self._pause_s
            self._pause_s = min(2 * self._pause_s, _LONGEST_PAUSE_S)
            try:
                self._address = str(socket.getaddrinfo(self._host, 0, socket.AF_INET)[0][-1][0])
                self._wanted = False
            except (OSError, IndexError):
                Lookup._none_before = self._clock.advance() + _APART_S
        if self._address is None:
            raise OSError("no address for " + self._host)
        return self._address

    def failed(self) -> None:
        """The server did not answer: it may have moved."""
        self._wanted = True

    def worked(self) -> None:
        self._wanted = False
        self._pause_s = _FIRST_PAUSE_S
