"""Finding a board's serial port, and saying why one won't open."""

import argparse
import errno

import serial
from serial.tools import list_ports

from dewpilot.errors import UserError

# Espressif's own USB, and the bridges on ESP32 boards: Silicon Labs, WCH and FTDI.
_BOARD_VENDORS = (0x303A, 0x10C4, 0x1A86, 0x0403)


def add_port_argument(parser: "argparse._ActionsContainer") -> None:
    parser.add_argument("--port", help="the board's serial port (default: the one board there is)")


def find_port(chosen: str | None) -> str:
    if chosen:
        return chosen
    usb = [port for port in list_ports.comports() if port.vid is not None]
    boards = sorted(port.device for port in usb if port.vid in _BOARD_VENDORS)
    if len(boards) == 1:
        return boards[0]
    if boards:
        raise UserError(f"there is more than one board: choose {' or '.join(boards)} with --port")
    # Another maker's device may be a modem or a printer, and is not written to unasked.
    others = ", ".join(port.device for port in usb)
    raise UserError(
        "no board found: plug one in, with a cable that carries data, or name it with --port; "
        "Windows and macOS may need the driver of its USB chip, CP210x (silabs.com) or "
        "CH340 and CH9102 (wch-ic.com)"
        + (f" (USB ports that don't look like an ESP32: {others})" if others else "")
    )


def why_closed(port: str) -> UserError | None:
    """Try the port, as mpremote and esptool don't tell one failure from another."""
    try:
        serial.serial_for_url(port, exclusive=True).close()
    except (OSError, ValueError) as error:
        number = getattr(error, "errno", None)
        # On Windows, pyserial gives only a text, and "access denied" means in use.
        if number in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in str(error):
            return UserError(f"{port} is busy: close the program that has it (Thonny, a terminal)")
        if number in (errno.EACCES, errno.EPERM):
            return UserError(
                f"no permission to open {port}: run 'sudo usermod -aG dialout $USER' "
                "(on Arch the group is uucp), then log in again"
            )
        if number == errno.ENOENT or "FileNotFoundError" in str(error):
            return UserError(f"there is no port {port}: plug the board in, or leave out --port")
        return UserError(f"{port} doesn't work as a serial port ({error}): check --port")
    return None
