"""dewpilot flash: write an image with esptool."""

import argparse
import contextlib
from pathlib import Path

from dewpilot.commands.image import DEFAULT_OUTPUT
from dewpilot.errors import UserError
from dewpilot.setup.pinout import CHIP_NAMES
from dewpilot.usb import bootloader, layout, ports, station
from dewpilot.usb.board import stopped
from dewpilot.usb.link import Link


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "image", type=Path, nargs="?", default=DEFAULT_OUTPUT, help="default: %(default)s"
    )
    ports.add_port_argument(parser)
    parser.add_argument("-y", "--yes", action="store_true", help="erase stored data unasked")
    parser.add_argument(
        "--keep-data",
        action="store_true",
        help="write only MicroPython: the board keeps its files, settings and history",
    )
    add_baud_argument(parser)


def add_baud_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--baud",
        type=int,
        choices=(115_200, 230_400, 460_800, 921_600),
        default=460_800,
        help="less for a poor cable (default: %(default)s)",
    )


def run(args: argparse.Namespace) -> int:
    if not args.image.exists():
        raise UserError(f"there is no {args.image}: make it with 'dewpilot image MICROPYTHON.bin'")
    image = layout.read_layout(args.image)
    if not (args.keep_data or layout.littlefs_size(image.files)):
        raise UserError(f"{args.image} is MicroPython alone: run 'dewpilot image {args.image}'")
    files = None if args.keep_data else layout.unpack(image.files)
    if error := ports.why_closed(ports.find_port(args.port)):
        raise error
    _save_history(args.port)
    with bootloader.connected(ports.find_port(args.port)) as loader:
        if image.chip != bootloader.chip_of(loader):
            raise UserError(
                f"{args.image} is for an {CHIP_NAMES[image.chip]}, and the board is an "
                f"{loader.CHIP_NAME}: run 'dewpilot setup' and 'dewpilot image' for that chip"
            )
        may_erase = (lambda _: True) if args.yes else bootloader.ask_to_erase
        written = bootloader.write(loader, image, files, args.baud, may_erase)
    if not written:
        print("Nothing was written. The reset has cleared the clock: 'dewpilot doctor' sets it.")
        return 1
    _set_clock(args.port)
    return 0


def _save_history(port: str | None) -> None:
    """Let running firmware save, as the bootloader's reset would cost it half an hour's records."""
    with contextlib.suppress(UserError):  # A new board has no MicroPython to answer.
        with Link(port) as link, stopped(link):
            pass
        bootloader.after_reset(port).close()


def _set_clock(port: str | None) -> None:
    try:
        with bootloader.after_reset(port) as link, stopped(link) as board:
            station.greet(board)
    except UserError as error:
        print(f"Written and verified, but the clock is not set: {error}.")
        print("Press the board's reset button, then run: dewpilot doctor")
    else:
        print("Written and verified. The firmware runs, and its clock is set.")
        print("Next: dewpilot doctor")
