import functools
import hashlib
import io
import operator
import signal
import struct
import threading
from pathlib import Path

import esptool
import pytest

from dewpilot import bundle
from dewpilot.commands import flash
from dewpilot.errors import UserError
from dewpilot.usb import board as boards
from dewpilot.usb import bootloader, layout
from tests.tools.usb.esp_rom import EspRom
from tests.tools.usb.pty_board import PtyBoard, stored_settings

MEGABYTE = 1 << 20
# MicroPython's partitions-4MiBplus.csv and partitions-4MiB-ota.csv: label, type, offset, size.
STOCK = [("nvs", 1, 0x9000, 0x6000), ("phy", 1, 0xF000, 0x1000), ("factory", 0, 0x10000, 0x1F0000)]
OTA = [
    ("nvs", 1, 0x9000, 0x4000),
    ("ota_0", 0, 0x10000, 0x180000),
    ("ota_1", 0, 0x190000, 0x180000),
]


def program(chip_id, text):
    """An ESP32 program of one segment, with its checksum and digest."""
    segment = text.ljust(256, b"\0")
    header = struct.pack("<BBBBIB3xH9xB", 0xE9, 1, 2, 0x20, 0x40080000, 0xEE, chip_id, 1)
    body = header + struct.pack("<II", 0x3FFB0000, len(segment)) + segment
    body += bytes(15) + bytes([functools.reduce(operator.xor, segment, 0xEF)])
    return body + hashlib.sha256(body).digest()


def download(chip_id=0, partitions=STOCK, banner=b"MicroPython v1.29.0 on 2026-08-01"):
    """A .bin laid out as MicroPython's makeimg.py does it."""
    start = 0 if chip_id else 0x1000
    table = b"".join(
        struct.pack("<2sBBII16sI", b"\xaa\x50", kind, 0, offset, size, label.encode(), 0)
        for label, kind, offset, size in partitions
    )
    table += b"\xeb\xeb" + b"\xff" * 14 + hashlib.md5(table).digest()  # ESP-IDF's gen_esp32part.py
    head = program(chip_id, b"bootloader").ljust(0x8000 - start, b"\xff")
    return head + table.ljust(0x8000, b"\xff") + program(chip_id, banner)


@pytest.fixture
def make_image(dewpilot):
    def make(content, *flags, setup=()):
        Path("micropython.bin").write_bytes(content)
        dewpilot("setup", "--yes", *setup)
        return dewpilot("image", "micropython.bin", *flags)

    return make


def assert_boots(tmp_path, file_system, wired):
    board = PtyBoard(tmp_path / "board", wired, bytes(file_system), speed=3000).plug()
    try:
        board.listen_for(",1,drying,")
    finally:
        board.unplug()


def test_micropython_mounts_the_image_and_boots_from_it(make_image, tmp_path, micropython):
    assert make_image(download(), setup=("--relay-pin", 27, "--outdoor", "sht4x")).status == 0
    image = Path("dewpilot.bin").read_bytes()
    assert image[0x1000:].startswith(download()) and len(image) == 4 * MEGABYTE
    assert_boots(tmp_path, image[0x200000:], {"relay_pin": 27, "outdoor_sensor": "sht4x"})


@pytest.mark.parametrize(
    ("chip", "chip_id", "partitions", "megabytes", "start", "end"),
    [
        ("esp32s3", 9, STOCK, 8, 0x200000, 0x800000),
        ("esp32s3", 9, OTA, 4, 0x310000, 0x400000),
        ("esp32c3", 5, [*STOCK, ("vfs", 1, 0x210000, 0x1F0000)], 8, 0x210000, 0x400000),
    ],
)
def test_the_partition_table_places_the_files(
    make_image, chip, chip_id, partitions, megabytes, start, end
):
    content = download(chip_id, partitions)
    make_image(content, "--flash-size", f"{megabytes}MB", setup=("--chip", chip))
    image = Path("dewpilot.bin").read_bytes()
    assert image.startswith(content) and len(image) == end
    assert stored_settings(layout.unpack(image[start:]))["chip"] == chip


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"", "not a firmware file"),
        (b"<!doctype html>" * 4000, "not a firmware file"),
        (program(0, b"MicroPython v1.29.0") * 200, "no partition table"),
        (download()[:-100], "cut short"),
        (download().replace(b"2026", b"2027"), "damaged"),
        (download().replace(b"bootloader", b"bootleader"), "damaged"),
        (download().replace(b"factory", b"fictory"), "damaged"),
        (download(chip_id=13), "another chip"),
        (download(chip_id=5), "dewpilot setup --chip esp32c3"),
        (download(banner=b"MicroPython v1.26.1"), "is MicroPython 1.26"),
        (download(banner=b"Tasmota"), "holds no MicroPython"),
        (download(partitions=[*STOCK, ("vfs", 1, 0x200000, 0x10000)]), "too little room"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_wrong_download_is_refused(make_image, content, complaint):
    done = make_image(content)
    assert done.status == 2 and complaint in done.err
    assert not Path("dewpilot.bin").exists()


@pytest.fixture
def rom(monkeypatch):
    monkeypatch.setattr(flash, "_set_clock", lambda port: None)  # this chip runs no program
    monkeypatch.setattr(boards, "_PROMPT_WAITS_S", (0.01,))
    monkeypatch.setattr(boards, "_RESET_WAIT_S", 0.01)
    chip = EspRom(megabytes=8)
    yield chip
    chip.close()


def test_flash_fits_the_files_to_the_chip_and_asks_before_it_erases_them(
    dewpilot, make_image, rom, tmp_path, monkeypatch, micropython
):
    make_image(download())
    assert dewpilot("flash", "--port", rom.port).status == 0
    assert rom.flash[0x1000:].startswith(download()) and len(rom.flash) == 8 * MEGABYTE
    assert_boots(tmp_path, rom.flash[0x200000:], {})

    other = download(banner=b"MicroPython v1.27.0")  # the oldest that is accepted
    make_image(other, setup=("--relay-pin", 27))
    before = bytes(rom.flash)
    monkeypatch.setattr("sys.stdin", io.StringIO("\ny\n"))
    declined = dewpilot("flash", "--port", rom.port)
    assert declined.status == 1 and "history will be erased" in declined.out
    assert rom.flash == before

    assert dewpilot("flash", "micropython.bin", "--keep-data", "--port", rom.port).status == 0
    assert rom.flash[0x1000:].startswith(other) and rom.flash[0x200000:] == before[0x200000:]

    assert dewpilot("flash", "--port", rom.port).status == 0
    assert stored_settings(layout.unpack(rom.flash[0x200000:])) == {"relay_pin": 27}


def test_keep_data_refuses_files_that_the_new_micropython_could_not_mount(dewpilot, rom):
    # MicroPython 1.24's partitions-4MiB.csv ends the file system at 4 MB, whatever the chip.
    rom.flash[0x200000:0x400000] = bundle.flash_image({"settings.json": b"{}"}, 0x200000)
    before = bytes(rom.flash)
    Path("micropython.bin").write_bytes(download())
    done = dewpilot("flash", "micropython.bin", "--keep-data", "--port", rom.port)
    assert "run 'dewpilot pull'" in done.err and rom.flash == before


@pytest.mark.parametrize(("step", "written"), [("run_stub", False), ("write_flash", True)])
def test_ctrl_c_leaves_a_whole_firmware_and_resets_the_chip(
    dewpilot, make_image, rom, monkeypatch, step, written
):
    make_image(download())
    resets, original = [], getattr(esptool, step)

    def impatient(*arguments, **options):
        signal.raise_signal(signal.SIGINT)
        return original(*arguments, **options)

    monkeypatch.setattr(esptool, step, impatient)
    monkeypatch.setattr(esptool, "reset_chip", resets.append)  # a pty has no RTS
    assert dewpilot("flash", "--port", rom.port).status == 130
    assert len(resets) == 1 and rom.flash[0x1000:].startswith(download()) == written


def test_flash_sets_the_clock_of_a_board_whose_port_returns_late(plug_in, monkeypatch, capsys):
    monkeypatch.setattr(bootloader, "BOOT_S", 0)
    board = plug_in()
    board.unplug()
    replug = threading.Timer(0.5, board.plug)
    replug.start()
    flash._set_clock(str(board.link))
    replug.join()
    assert "its clock is set" in capsys.readouterr().out


def test_flash_lets_a_running_board_save_before_the_bootloader_resets_it(
    dewpilot, plug_in, monkeypatch
):
    def reset_unannounced(port):
        board.unplug()
        raise UserError("the bootloader is reached")

    monkeypatch.setattr(bootloader, "BOOT_S", 0)
    monkeypatch.setattr(bootloader, "connected", reset_unannounced)
    board = plug_in()
    board.listen_for(",1,drying,")
    Path("micropython.bin").write_bytes(download())
    done = dewpilot("flash", "micropython.bin", "--keep-data", "--port", board.port)
    assert "bootloader is reached" in done.err
    assert board.trace("prompt") == [False]  # The firmware was stopped, with its relay off.
    assert b"indoor bme280" in board.files()["data/totals.json"]


def test_flash_refuses_another_chips_image(dewpilot, make_image, rom):
    make_image(download(9), setup=("--chip", "esp32s3"))
    assert "the board is an ESP32:" in dewpilot("flash", "--yes", "--port", rom.port).err
    assert "MicroPython alone" in dewpilot("flash", "micropython.bin", "--port", rom.port).err
    assert not rom.flash.strip(b"\xff")


def test_the_image_does_not_replace_the_settings(make_image):
    assert "would overwrite settings.json" in make_image(download(), "-o", "settings.json").err
    assert Path("settings.json").read_bytes().startswith(b'{"version"')
