"""The open serial port of a board."""

import contextlib
import sys
import time
from collections.abc import Iterator
from typing import Any, Self

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from dewpilot.errors import UserError
from dewpilot.usb import ports

_READ_TIMEOUT_S = 1.0
_RETRY_S = 0.25
_RETURN_S = 10
_LONGEST_LINE = 4096


class Link:
    """mpremote opens and closes the port: it moves DTR and RTS so that an ESP32 isn't reset.

    The chip's own USB port goes away for a while at a reset: `just_reset` waits for it.
    """

    def __init__(self, chosen_port: str | None, *, just_reset: bool = False) -> None:
        self._chosen_port = chosen_port
        deadline = time.monotonic() + _RETURN_S
        while just_reset and time.monotonic() < deadline:
            with contextlib.suppress(UserError):
                self._open()
                return
            time.sleep(_RETRY_S)
        self._open()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def lines(self) -> Iterator[str]:
        """What the board prints, for ever, and "" each quiet second. It sends nothing.

        When the port goes, this waits for it to come back, under a new name if none was chosen.
        """
        pending = b""
        while True:
            try:
                serial = self.transport.serial
                received = serial.read(serial.in_waiting or 1)
            except OSError:
                pending = b""
                yield from self._reopen()
                continue
            *whole, pending = (pending[-_LONGEST_LINE:] + received).split(b"\n")
            yield from (line.decode(errors="replace").strip() for line in whole)
            if not received:
                yield ""

    def _open(self) -> None:
        self.port = ports.find_port(self._chosen_port)
        try:
            self.transport: Any = SerialTransport(self.port, timeout=_READ_TIMEOUT_S)
        except (TransportError, ValueError):
            raise ports.why_closed(self.port) or UserError(
                f"{self.port} would not open: try again"
            ) from None

    def close(self) -> None:
        with contextlib.suppress(OSError):  # an unplugged port has no DTR to clear
            self.transport.close()
        self.transport.serial.close()

    def _reopen(self) -> Iterator[str]:
        print(f"{self.port} is gone; waiting for the board to come back.", file=sys.stderr)
        self.close()
        while True:
            time.sleep(_RETRY_S)
            try:
                self._open()
            except UserError:
                yield ""
            else:
                print(f"The board is back on {self.port}.", file=sys.stderr)
                return
