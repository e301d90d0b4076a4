"""`install`, with MicroPython's site on loopback."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import esptool
import pytest

from dewpilot import bundle
from dewpilot.commands import install
from dewpilot.errors import UserError
from dewpilot.usb import board as boards
from dewpilot.usb import bootloader, download, link, requirements
from tests.tools.usb import esp_rom, test_image
from tests.tools.usb.esp_rom import EspRom
from tests.tools.usb.pty_board import PtyBoard, stored_settings

BUILD = "/resources/firmware/ESP32_GENERIC-20260824-v1.29.0.bin"
OTHERS = (
    "-20261028-v1.30.0-preview.1.bin",
    "-SPIRAM-20260825-v1.29.0.bin",
    "-20260406-v1.28.0.bin",
)


@pytest.fixture(autouse=True)
def site(monkeypatch, tmp_path):
    """What it serves, by path."""
    links = [BUILD, *("/resources/firmware/ESP32_GENERIC" + name for name in OTHERS)]
    page = "".join(f'<a href="{link}">get</a>' for link in links).encode()
    served = {"/download/ESP32_GENERIC/": page, BUILD: test_image.download()}

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response_only(200 if self.path in served else 404)
            self.end_headers()
            self.wfile.write(served.get(self.path, b""))

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        monkeypatch.setenv("no_proxy", "*")
        monkeypatch.setattr(requirements, "SITE", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setattr(download, "user_cache_path", lambda name: tmp_path / "cache")
        monkeypatch.setattr(bootloader, "BOOT_S", 0)
        yield served
        server.shutdown()


@pytest.fixture
def new_chip(monkeypatch):
    monkeypatch.setattr(boards, "_PROMPT_WAITS_S", (0.01,))
    monkeypatch.setattr(boards, "_RESET_WAIT_S", 0.01)
    chips = []

    def plug(chip="esp32", fuses=()):
        chips.append(EspRom(4, chip, fuses))
        return chips[-1]

    yield plug
    for chip in chips:
        chip.close()


@pytest.fixture
def rom(new_chip):
    return new_chip()


@pytest.fixture
def fetched(dewpilot, monkeypatch):
    """Run `install` up to its download, and return the build that it asks for, or None."""

    def stop(chip, variant):
        raise UserError(f"build={variant or 'plain'}")

    def run(port, *flags):
        done = dewpilot("install", "--no-click", "--port", port, *flags)
        assert done.status == 0 or "build=" in done.err, done.out + done.err
        return done.err.partition("build=")[2].strip() or None

    monkeypatch.setattr(download, "micropython", stop)
    return run


@pytest.mark.parametrize(
    ("fuses", "described"),
    [
        (esp_rom.S3_R2, "Embedded PSRAM 2MB"),
        (esp_rom.S3_R4, "Embedded PSRAM 4MB"),
        (esp_rom.S3_R8, "Embedded PSRAM 8MB"),
        (esp_rom.S3_R16, "Embedded PSRAM 16MB"),
        (esp_rom.PICO_D4, "PICO-D4"),
        (esp_rom.PICO_V3_02, "PICO-V3-02"),
        (esp_rom.D0WDR2_V3, "D0WDR2-V3"),
    ],
)
def test_esptool_reads_the_models_fuses_as_they_are_named(new_chip, fuses, described):
    rom = new_chip("esp32s3" if "PSRAM" in described else "esp32", fuses)
    with esptool.detect_chip(rom.port) as loader:
        assert described in " ".join([loader.get_chip_description(), *loader.get_chip_features()])


def test_a_missing_port_is_one_line_before_any_question_or_download(dewpilot):
    done = dewpilot("install", "--port", "no-such-port")
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert "no-such-port" in done.err and list(Path().iterdir()) == []


def test_a_broken_download_is_not_kept_and_a_whole_one_is(site):
    whole = site.pop(BUILD)
    with pytest.raises(UserError, match=r"Not Found.*--micropython FILE"):
        download.micropython("esp32", None)
    site[BUILD] = whole[:-100]
    with pytest.raises(UserError, match="cut short"):
        download.micropython("esp32", None)
    with pytest.raises(UserError, match="lists no ESP32_GENERIC-SPIRAM_OCT"):
        download.micropython("esp32", "SPIRAM_OCT")
    site[BUILD] = whole
    assert download.micropython("esp32", None).read_bytes() == whole
    site.clear()
    assert download.micropython("esp32", None).read_bytes() == whole


def test_a_new_board_is_flashed_checked_and_running(
    dewpilot, rom, tmp_path, monkeypatch, micropython
):
    socket, write, booted = tmp_path / "usb", install._flash, []
    socket.symlink_to(rom.port)
    wired = {"role": "display", "temperature_unit": "F", "wifi_ssid": "home"}

    def write_and_boot(*arguments):
        written = write(*arguments)
        booted.append(PtyBoard(tmp_path / "board", wired, bytes(rom.flash[0x200000:])).plug())
        socket.unlink()
        socket.symlink_to(booted[0].port)
        monkeypatch.setattr(boards, "_PROMPT_WAITS_S", (3, 3))
        monkeypatch.setattr(boards, "_RESET_WAIT_S", 2)
        return written

    monkeypatch.setattr(install, "_flash", write_and_boot)
    flags = ["--role", "weather", "--units", "Fahrenheit", "--wifi-ssid", "home"]
    try:
        done = dewpilot("install", "--yes", "--port", socket, *flags)
    finally:
        files = [board.files() for board in booted]
    assert done.status == 0, done.out + done.err
    assert rom.flash[0x1000:].startswith(test_image.download())
    assert stored_settings(files[0]) == wired | {"chip": "esp32"}
    assert "53.6 °F" in done.out  # the 12 °C outside, as doctor reads it
    assert "http://dewpilot.local/ and http://127.0.0.1/" in done.out


def test_yes_does_not_erase_the_files_of_a_silent_board(dewpilot, rom):
    rom.flash[0x200000:] = bundle.flash_image({"data/history/000001.bin": b"a year"}, 0x200000)
    before = bytes(rom.flash)
    done = dewpilot("install", "--yes", "--port", rom.port)
    assert done.status == 2 and "--erase" in done.err and rom.flash == before


def test_an_update_asks_and_fetches_nothing_and_keeps_the_data(dewpilot, plug_in, firmware, site):
    site.clear()
    board = plug_in({"target_rh": 60}, files={"/data/mine.txt": b"kept"})
    firmware["/firmware/new.txt"] = b"of the next release"
    done = dewpilot("install", "--port", board.port, "--set", "indoor_min_c=50F")
    files = board.files()
    assert done.status == 0, done.out + done.err
    assert stored_settings(files) == {"target_rh": 60, "indoor_min_c": 10}
    assert files["data/mine.txt"] == b"kept" and "firmware/new.txt" in files


@pytest.mark.parametrize(
    ("chip", "fuses", "flags", "build", "psram"),
    [
        ("esp32s3", {}, [], "plain", False),
        ("esp32s3", {}, ["--psram"], "plain", True),  # it finds a quad chip beside the S3
        ("esp32s3", esp_rom.S3_R2, [], "plain", True),
        ("esp32s3", esp_rom.S3_R4, [], "plain", True),
        ("esp32s3", esp_rom.S3_R8, [], "SPIRAM_OCT", True),
        ("esp32s3", esp_rom.S3_R16, [], "SPIRAM_OCT", True),
        ("esp32", esp_rom.PICO_D4, [], "plain", False),
        ("esp32", esp_rom.PICO_V3_02, [], "SPIRAM", True),
        ("esp32", esp_rom.D0WDR2_V3, [], "SPIRAM", True),
        ("esp32", {}, ["--psram"], "SPIRAM", True),  # a WROVER, whose fuses don't tell
        ("esp32", {}, ["--variant", "spiram"], "SPIRAM", True),
        ("esp32c3", {}, [], "plain", False),
    ],
)
def test_a_new_chip_gets_the_build_for_its_psram_and_the_interview_is_told(
    fetched, new_chip, monkeypatch, chip, fuses, flags, build, psram
):
    told, write_settings = [], install.setup.write_settings

    def interview(args, answers):
        told.append(args.psram)
        write_settings(args, answers)

    monkeypatch.setattr(install.setup, "write_settings", interview)
    assert fetched(new_chip(chip, fuses).port, "--yes", "--erase", *flags) == build
    assert told == [psram]


def test_a_yes_to_psram_in_the_interview_picks_the_build(fetched, rom, monkeypatch):
    monkeypatch.setattr(
        install.setup, "write_settings", lambda args, _: setattr(args, "psram", True)
    )
    assert fetched(rom.port, "--erase") == "SPIRAM"


@pytest.mark.parametrize(
    ("chip", "flag"),
    [("esp32c3", "--psram"), ("esp32s3", "--variant=SPIRAM"), ("esp32", "--variant=SPIRAM_OCT")],
)
def test_a_flag_that_the_chip_has_no_build_for_is_refused_before_any_question(
    dewpilot, new_chip, chip, flag
):
    done = dewpilot("install", "--erase", "--port", new_chip(chip).port, flag)
    assert done.status == 2 and f"leave out {flag.partition('=')[0]}" in done.err
    assert not Path("settings.json").exists()


# What the official builds call themselves, in MicroPython's ports/esp32/boards.
PLAIN = {"uses_psram": False}
S3 = PLAIN | {"machine": "Generic ESP32S3 module with ESP32S3"}
SPIRAM = PLAIN | {"machine": "Generic ESP32 module with SPIRAM with ESP32"}
WROVER = SPIRAM | {"uses_psram": True}


@pytest.mark.parametrize(
    ("bench", "flags", "build"),
    [
        (S3 | {"fuses": esp_rom.S3_R8}, [], "SPIRAM_OCT"),
        (PLAIN, ["--psram"], "SPIRAM"),
        (WROVER, ["--psram"], None),
        (WROVER | {"version": (1, 26, 1)}, [], "SPIRAM"),
        (SPIRAM, [], "plain"),
        (PLAIN | {"version": (1, 27, 0)}, [], None),
    ],
)
def test_a_running_board_gets_another_build_only_if_its_own_does_not_suit(
    fetched, plug_in, bench, flags, build
):
    assert fetched(plug_in(speed=3000, **bench).port, *flags) == build


def test_thermometers_that_are_still_to_be_picked_are_no_failure(dewpilot, plug_in):
    board = plug_in({"outdoor_offset_k": 1.0})
    assert "other parts" in dewpilot("install", "--wireless", "--port", board.port).err
    done = dewpilot("install", "--outdoor", "ble", "--no-click", "--port", board.port)
    assert done.status == 0 and "To pick the thermometers" in done.out, done.out + done.err
    assert stored_settings(board.files()) == {"outdoor_sensor": "ble", "outdoor_offset_k": 0}


def test_psram_that_micropython_does_not_find_is_told(dewpilot, plug_in):
    board = plug_in(speed=3000, **SPIRAM)
    done = dewpilot("install", "--no-click", "--psram", "--port", board.port)
    assert "finds no PSRAM" in done.out and "without --psram" in done.out


@pytest.mark.parametrize(
    ("chip", "chip_id", "usb_ids", "by_watchdog"),
    [
        ("esp32s3", 9, (0x303A, 0x1001), True),  # the chip's own USB-Serial/JTAG
        ("esp32c3", 5, (0x303A, 0x1001), True),
        ("esp32s3", 9, (0x10C4, 0xEA60), False),  # a CP2102, whose RTS resets the whole chip
    ],
)
def test_a_chip_flashed_through_its_own_usb_leaves_the_bootloader(
    dewpilot, new_chip, monkeypatch, chip, chip_id, usb_ids, by_watchdog
):
    rom = new_chip(chip)
    monkeypatch.setattr(esptool.ESPLoader, "get_usb_vid_pid", lambda _: usb_ids)  # a pty has none
    monkeypatch.setattr(link, "_READ_TIMEOUT_S", 0.01)
    Path("micropython.bin").write_bytes(test_image.download(chip_id))
    done = dewpilot("install", "-y", "--erase", "--port", rom.port, "--micropython=micropython.bin")
    assert "no MicroPython answers" in done.err, done.out + done.err  # this chip runs no program
    assert rom.flash.startswith(test_image.download(chip_id))
    assert rom.in_bootloader != by_watchdog
