"""The flash of an ESP32, as a MicroPython .bin lays it out."""

import contextlib
import hashlib
import re
import struct
from dataclasses import dataclass
from pathlib import Path

from littlefs import LittleFS, LittleFSError, UserContext

from dewpilot import bundle
from dewpilot.errors import UserError
from dewpilot.usb import requirements

MEGABYTE = 1 << 20
BLOCK = 4096
PARTITION_TABLE = 0x8000
_LARGEST_FILE = 32 * MEGABYTE
_IMAGE_MAGIC = b"\xe9"
_PARTITION = struct.Struct("<2sBBII16sI")  # magic, type, subtype, offset, size, label, flags
_PARTITION_MAGIC = b"\xaa\x50"
_TABLE_DIGEST_MARK = b"\xeb\xeb" + b"\xff" * 14  # after the last partition; then the table's MD5

# By the chip id in a bootloader's header: the chip, and the address of its bootloader.
_CHIPS = {0: ("esp32", 0x1000), 9: ("esp32s3", 0), 5: ("esp32c3", 0)}


@dataclass(frozen=True)
class _Partition:
    label: bytes
    is_application: bool
    offset: int
    size: int


@dataclass(frozen=True)
class Layout:
    chip: str
    micropython: bytes  # the flash from address 0 up to the file system
    files: bytes  # the file system; empty in a .bin as downloaded
    fixed_size: int | None  # of the file system, where the partition table gives one

    def files_size(self, flash_size: int) -> int:
        """Without a partition of its own, the file system runs to the end of the chip."""
        return self.fixed_size or flash_size - len(self.micropython)

    def joined(self, files: dict[str, bytes], flash_size: int) -> bytes:
        """MicroPython, then a file system of the very size that it will find: no other mounts."""
        size = self.files_size(flash_size)
        if BLOCK < size <= flash_size - len(self.micropython):
            with contextlib.suppress(LittleFSError):
                return self.micropython + bundle.flash_image(files, size)
        raise UserError(
            f"this MicroPython leaves too little room for files on {flash_size // MEGABYTE} MB "
            f"of flash; {requirements.download(self.chip)}, for a board with 4 MB or more"
        )


def littlefs_size(start: bytes) -> int | None:
    """The size that a superblock in either of the first two blocks names (littlefs, SPEC.md)."""
    for block in (start[:32], start[BLOCK : BLOCK + 32]):
        if len(block) == 32 and block[8:16] == b"littlefs":
            return int.from_bytes(block[24:28], "little") * int.from_bytes(block[28:], "little")
    return None


def megabytes(text: str) -> int:
    """The bytes in a size as esptool spells it, such as 4MB."""
    return int(text.removesuffix("MB")) * MEGABYTE


def unpack(files: bytes) -> dict[str, bytes]:
    """Each file of a littlefs image, by its path without the leading slash."""
    try:
        disk = UserContext(buffer=bytearray(files))
        littlefs = LittleFS(disk, mount=False, block_size=BLOCK, block_count=len(files) // BLOCK)
        littlefs.mount()
        contents = {}
        for folder, _, names in littlefs.walk("/"):
            for path in (f"{folder}/{name}".lstrip("/") for name in names):
                with littlefs.open(path, "rb") as file:
                    contents[path] = file.read()
        return contents
    except LittleFSError:
        raise UserError("the image is cut short or damaged: run 'dewpilot image' again") from None


def read_layout(path: Path) -> Layout:
    """Read MicroPython's .bin, or an image made from it."""
    with path.open("rb") as file:
        data = file.read(_LARGEST_FILE + 1)
    try:
        return _parse(data)
    except ValueError as error:
        raise UserError(f"{path} {error}") from None


def _parse(data: bytes) -> Layout:
    get_it = requirements.download(None)
    bootloader = data.removeprefix(b"\xff" * 0x1000)
    is_bootloader = bootloader.startswith(_IMAGE_MAGIC) and len(bootloader) > PARTITION_TABLE
    if not is_bootloader or len(data) > _LARGEST_FILE:
        raise ValueError(f"is not a firmware file for an ESP32; {get_it}")
    chip_id = int.from_bytes(bootloader[12:14], "little")
    if chip_id not in _CHIPS:
        raise ValueError(f"is for another chip than the ESP32, the S3 and the C3; {get_it}")
    chip, address = _CHIPS[chip_id]
    get_it = requirements.download(chip)
    flash = b"\xff" * address + bootloader

    partitions = _partitions(flash)
    applications = [part for part in partitions if part.is_application]
    if not applications:
        raise ValueError(f"has no partition table (is it the .app-bin?); {get_it}")
    if any(part.label == b"ffat" for part in partitions):
        raise ValueError(f"keeps its files on FAT, which a power cut can damage; {get_it}")
    start, fixed_size = max(part.offset + part.size for part in partitions), None
    for part in partitions:
        if part.label == b"vfs":
            start, fixed_size = part.offset, part.size
    programs = (flash[address:PARTITION_TABLE], flash[applications[0].offset : start])
    intact = _table_is_whole(flash) and all(_is_whole(chip, program) for program in programs)
    if start > _LARGEST_FILE or not intact:
        raise ValueError(f"is cut short or damaged; {get_it}")

    banner = re.search(rb"MicroPython v(\d+)\.(\d+)", flash[:start])
    if not banner:
        raise ValueError(f"holds no MicroPython; {get_it}")
    version = int(banner[1]), int(banner[2])
    if not requirements.runs_on(version):
        raise ValueError(f"is MicroPython {version[0]}.{version[1]}; {get_it}")
    return Layout(chip, flash[:start].ljust(start, b"\xff"), flash[start:], fixed_size)


def _partitions(flash: bytes) -> list[_Partition]:
    table = flash[PARTITION_TABLE : PARTITION_TABLE + BLOCK].ljust(BLOCK, b"\xff")
    partitions = []
    for magic, kind, _, offset, size, label, _ in _PARTITION.iter_unpack(table):
        if magic != _PARTITION_MAGIC:
            break
        partitions.append(_Partition(label.rstrip(b"\0"), kind == 0, offset, size))
    return partitions


def _table_is_whole(flash: bytes) -> bool:
    """The bootloader starts nothing from a table that fails its digest, if it has one."""
    table = flash[PARTITION_TABLE : PARTITION_TABLE + BLOCK]
    entries, mark, rest = table.partition(_TABLE_DIGEST_MARK)
    return not mark or rest.startswith(hashlib.md5(entries, usedforsecurity=False).digest())


def _is_whole(chip: str, program: bytes) -> bool:
    """Whether it passes its own checksum and digest: a download can break off."""
    from esptool.bin_image import LoadFirmwareImage
    from esptool.util import FatalError

    try:
        image = LoadFirmwareImage(chip, program)
    except (FatalError, RuntimeError, TypeError, struct.error):
        return False
    digest_agrees = not image.append_digest or image.stored_digest == image.calc_digest
    return bool(digest_agrees and image.checksum == image.calculate_checksum())
