"""The chip's own bootloader, through esptool: it needs no firmware on the board."""

import contextlib
import time
from collections.abc import Callable, Iterator
from typing import Any

from dewpilot import prompts
from dewpilot.errors import UserError
from dewpilot.setup.pinout import CHIP_NAMES
from dewpilot.usb import layout
from dewpilot.usb.interrupts import uninterrupted
from dewpilot.usb.layout import Layout
from dewpilot.usb.link import Link

BOOT_S = 2  # for so long after a reset, an S3's own USB port is still the bootloader's


def after_reset(port: str | None) -> Link:
    """Open the port of a board that has just been reset, once its bootloader has let go of it."""
    time.sleep(BOOT_S)
    return Link(port, just_reset=True)


@contextlib.contextmanager
def connected(port: str, *, only_to_look: bool = False) -> Iterator[Any]:
    """Nothing else ever leaves the bootloader, so the chip is reset however the block ends.

    After a mere look, a chip that BOOT has put into its bootloader may stay there for the flashing.
    """
    import esptool

    def reset() -> None:
        # The chip's own USB port goes with the reset, perhaps before the chip has answered.
        with contextlib.suppress(esptool.FatalError, OSError, StopIteration):
            if not only_to_look and _on_own_usb(loader):
                _reset_by_watchdog(loader)
            else:
                esptool.reset_chip(loader)

    try:
        with contextlib.ExitStack() as stack:
            with uninterrupted():
                loader = stack.enter_context(esptool.detect_chip(port))
                stack.callback(reset)
                loader = esptool.run_stub(loader)
            yield loader
    except (esptool.FatalError, OSError, StopIteration) as failure:
        cause = str(failure).strip().partition("\n")[0] or "the chip stopped answering"
        raise UserError(
            f"flashing failed ({cause}): check the cable and try again, holding the BOOT button "
            "while it connects, or with --baud 115200"
        ) from None


def _on_own_usb(loader: Any) -> bool:
    """Return whether this is USB-Serial/JTAG. esptool itself sees to an S3's other mode, OTG."""
    return loader.CHIP_NAME in ("ESP32-S3", "ESP32-C3") and bool(loader.uses_usb_jtag_serial())


def _reset_by_watchdog(loader: Any) -> None:
    """Reset the whole chip. A reset over its own USB would still take BOOT to be held down."""
    import esptool

    if loader.CHIP_NAME == "ESP32-S3":  # firmware can ask for the bootloader by this flag
        loader.write_reg(loader.RTC_CNTL_OPTION1_REG, 0, loader.RTC_CNTL_FORCE_DOWNLOAD_BOOT_MASK)
    esptool.reset_chip(loader, "watchdog-reset")


def chip_of(loader: Any) -> str:
    """As the settings name it."""
    for chip, name in CHIP_NAMES.items():
        if name == loader.CHIP_NAME:
            return chip
    raise UserError(
        f"this is an {loader.CHIP_NAME}: dewpilot needs an ESP32, an ESP32-S3 or an ESP32-C3"
    )


def write(
    loader: Any,
    image: Layout,
    files: dict[str, bytes] | None,
    baud: int,
    may_erase: Callable[[bool], bool],
) -> bool:
    """With no `files`, the board keeps its own. False if may_erase(has_files) said no."""
    import esptool
    from esptool.cmds import detect_flash_size

    loader.change_baud(baud)
    esptool.attach_flash(loader)
    size = detect_flash_size(loader)
    if size is None or not size.endswith("MB"):
        raise UserError("the board's flash doesn't tell its size: unplug all parts, and try again")
    stored = loader.read_flash(len(image.micropython), 2 * layout.BLOCK)
    stored_size = layout.littlefs_size(stored)

    if files is None:
        if stored_size != image.files_size(layout.megabytes(size)):
            raise UserError(
                "the board has no file system of the place and size that this MicroPython needs: "
                "run 'dewpilot pull' if it has a history, then 'dewpilot install --erase'"
            )
        content = image.micropython
    else:
        content = image.joined(files, layout.megabytes(size))
        in_use = (stored + loader.read_flash(layout.PARTITION_TABLE, layout.BLOCK)).strip(b"\xff")
        if in_use and not may_erase(bool(stored_size)):
            return False
    print("Writing. Ctrl-C waits for the end, as half a firmware can't start.")
    with uninterrupted():
        esptool.write_flash(loader, [(0, content)], flash_size="keep")
    return True


def ask_to_erase(has_files: bool) -> bool:
    if has_files:
        print("This board has stored files: any settings, calibration and history will be erased.")
        print("'dewpilot deploy' updates a board and keeps them, and so does 'flash --keep-data'.")
    else:
        print("This board holds other firmware, which will be erased with all of its data.")
    return prompts.confirm("Erase the board?")
