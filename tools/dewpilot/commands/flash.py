"""dewpilot flash: write an image with esptool."""

import argparse
import contextlib
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dewpilot.commands.image import DEFAULT_OUTPUT
from dewpilot.errors import UserError
from dewpilot.setup.pinout import CHIP_NAMES
from dewpilot.usb import layout, ports, prompts, station
from dewpilot.usb.board import stopped
from dewpilot.usb.interrupts import uninterrupted
from dewpilot.usb.layout import Layout
from dewpilot.usb.link import Link

_BOOT_S = 2  # until then, an S3's own USB port is still the bootloader's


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
    parser.add_argument(
        "--baud",
        type=int,
        choices=(115_200, 230_400, 460_800, 921_600),
        default=460_800,
        help="less for a poor cable (default: %(default)s)",
    )


def run(args: argparse.Namespace) -> int:
    import esptool

    if not args.image.exists():
        raise UserError(f"there is no {args.image}: make it with 'dewpilot image MICROPYTHON.bin'")
    image = layout.read_layout(args.image)
    if not (args.keep_data or layout.littlefs_size(image.files)):
        raise UserError(f"{args.image} is MicroPython alone: run 'dewpilot image {args.image}'")
    files = {} if args.keep_data else layout.unpack(image.files)
    port = ports.find_port(args.port)
    if error := ports.why_closed(port):
        raise error
    try:
        with _bootloader(port) as loader:
            written = _write(loader, image, files, args)
    except (esptool.FatalError, OSError, StopIteration) as failure:
        cause = str(failure).strip().partition("\n")[0] or "the chip stopped answering"
        raise UserError(
            f"flashing failed ({cause}): check the cable and try again, holding the BOOT button "
            "while it connects, or with --baud 115200"
        ) from None
    if not written:
        print("Nothing was written. The reset has cleared the clock: 'dewpilot doctor' sets it.")
        return 1
    _set_clock(args.port)
    return 0


@contextlib.contextmanager
def _bootloader(port: str) -> Iterator[Any]:
    """No watchdog ever leaves the bootloader, so the chip is reset however the block ends."""
    import esptool

    def reset() -> None:
        with contextlib.suppress(OSError):  # the chip's own USB port goes with the reset
            esptool.reset_chip(loader)

    with contextlib.ExitStack() as stack:
        with uninterrupted():
            loader = stack.enter_context(esptool.detect_chip(port))
            stack.callback(reset)
            loader = esptool.run_stub(loader)
        yield loader


def _write(loader: Any, image: Layout, files: dict[str, bytes], args: argparse.Namespace) -> bool:
    import esptool
    from esptool.cmds import detect_flash_size

    if CHIP_NAMES[image.chip] != loader.CHIP_NAME:
        raise UserError(
            f"{args.image} is for an {CHIP_NAMES[image.chip]}, and the board is an "
            f"{loader.CHIP_NAME}: run 'dewpilot setup' and 'dewpilot image' for that chip"
        )
    loader.change_baud(args.baud)
    esptool.attach_flash(loader)
    size = detect_flash_size(loader)
    if size is None or not size.endswith("MB"):
        raise UserError("the board's flash doesn't tell its size: unplug all parts, and try again")
    stored = loader.read_flash(len(image.micropython), 2 * layout.BLOCK)
    stored_size = layout.littlefs_size(stored)

    if args.keep_data:
        if stored_size != image.files_size(layout.megabytes(size)):
            raise UserError(
                "the board has no file system of the place and size that this MicroPython needs: "
                "run 'dewpilot pull' if it has a history, then flash without --keep-data"
            )
        content = image.micropython
    else:
        content = image.joined(files, layout.megabytes(size))
        in_use = (stored + loader.read_flash(layout.PARTITION_TABLE, layout.BLOCK)).strip(b"\xff")
        if in_use and not args.yes and not _may_erase(bool(stored_size)):
            return False
    print("Writing. Ctrl-C waits for the end, as half a firmware can't start.")
    with uninterrupted():
        esptool.write_flash(loader, [(0, content)], flash_size="keep")
    return True


def _may_erase(has_files: bool) -> bool:
    if has_files:
        print("This board has stored files: any settings, calibration and history will be erased.")
        print("'dewpilot deploy' updates a board and keeps them, and so does --keep-data.")
    else:
        print("This board holds other firmware, which will be erased with all of its data.")
    return prompts.confirm("Erase the board?")


def _set_clock(port: str | None) -> None:
    time.sleep(_BOOT_S)
    try:
        with Link(port, just_reset=True) as link, stopped(link) as board:
            station.greet(board)
    except UserError as error:
        print(f"Written and verified, but the clock is not set: {error}.")
        print("Press the board's reset button, then run: dewpilot doctor")
    else:
        print("Written and verified. The firmware runs, and its clock is set.")
        print("Next: dewpilot doctor")
