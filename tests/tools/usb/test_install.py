"""`install`, with MicroPython's site on loopback."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from dewpilot import bundle
from dewpilot.commands import install
from dewpilot.errors import UserError
from dewpilot.usb import board as boards
from dewpilot.usb import bootloader, download, requirements
from tests.tools.usb import test_image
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
def rom(monkeypatch):
    chip = EspRom(megabytes=4)
    monkeypatch.setattr(boards, "_PROMPT_WAITS_S", (0.01,))
    monkeypatch.setattr(boards, "_RESET_WAIT_S", 0.01)
    yield chip
    chip.close()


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
