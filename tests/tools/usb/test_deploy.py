import signal
import time

import pytest

from dewpilot.usb import install
from dewpilot.usb.board import Board
from tests.tools.usb.pty_board import stored_settings

ACTIVE_LOW = {"relay_pin": 27, "relay_active_low": True}
HISTORY = {"/data/history/000001.bin": b"dewpilot hist 1\n" + bytes(16)}
# A second for each write: a deploy then outlasts any timeout that the watchdog is given.
SLOW_FLASH = """
write = world.flash.writeblocks
world.flash.writeblocks = lambda *block: board.timeline.advance(1_000_000) or write(*block)
"""
# MicroPython's ports/esp8266/machine_wdt.c takes no timeout.
FIXED_WATCHDOG = """
def refuse(timeout): raise ValueError
board.modules["machine"].WDT = refuse
"""


def release(firmware, n):
    """A small firmware, three of whose files begin with the number of their release."""
    return {
        "/boot.py": firmware["/boot.py"],
        "/main.py": f"N = {n}\n".encode(),
        "/firmware/__init__.py": b"",
        "/firmware/a.py": f"N = {n}\n".encode() + b"# filler\n" * 400,
        "/firmware/app.py": f"N = {n}\n".encode(),
        "/firmware/service.py": b"def set_clock(*_): pass\n",
    }


def code_on(board):
    return {
        f"/{path}": content
        for path, content in board.files().items()
        if path.startswith(("firmware/", "lib/", "deploy/", "update/")) or path.endswith(".py")
    }


def test_the_first_deploy_installs_everything_and_starts_it(dewpilot, plug_in, firmware, time_zone):
    time_zone("CET-1CEST,M3.5.0,M10.5.0/3")
    board = plug_in(wired=ACTIVE_LOW, installed=False, files={"/main.py": b"print('mine')"})
    dewpilot("setup", "--yes", "--relay-pin", 27, "--relay-active-low")
    done = dewpilot("deploy", "--port", board.port)
    assert done.status == 0 and "/main.py.bak" in done.out
    board.assert_running()
    assert board.trace("boot")[-1] == pytest.approx(time.time(), abs=60)
    assert code_on(board) == firmware
    files = board.files()
    assert stored_settings(files) == ACTIVE_LOW | {"utc_offset_min": 60, "summer_time": "eu"}
    assert files["main.py.bak"] == b"print('mine')"


def test_a_later_deploy_copies_what_changed_and_keeps_the_data(dewpilot, plug_in, firmware):
    settings = {"indoor_offset_rh": 4.5}
    litter = {
        "/firmware/service.mpy": b"an older release",
        "/firmware/air.mpy": b"of an older release",
        "/firmware/app.py": b"raise SystemError",  # each of these would shadow a .mpy
        "/firmware/service/__init__.py": b"raise SystemError",
        "/humidity.py": b"theirs",
        "/lib/sensors/crc.py": b"a shadow",
        "/update/new/half.mpy": b"",
    }
    kept = ["/lib/microdot.mpy", "/lib/sensors/mine.mpy", "/lib/oled/fonts/mine.py"]
    theirs = dict.fromkeys([*kept, "/firmware/app.py.bak"], b"theirs")
    board = plug_in(settings, files=litter | theirs | HISTORY)
    dewpilot("setup", "--yes", "--relay-pin", 27)
    done = dewpilot("deploy", "--port", board.port)
    assert f"verified 1 of {len(firmware)} files" in done.out and len(board.received) < 15_000
    assert "up to date" in dewpilot("deploy", "--port", board.port).out
    board.assert_running()
    set_aside = {
        "/firmware/app.py.bak2": b"raise SystemError",
        "/firmware/service.bak/__init__.py": b"raise SystemError",
        "/lib/sensors/crc.py.bak": b"a shadow",
    }
    assert code_on(board) == firmware | theirs | set_aside
    files = board.files()
    assert stored_settings(files) == settings and files["humidity.py.bak"] == b"theirs"
    assert files["data/history/000001.bin"].startswith(*HISTORY.values())


def test_it_stops_a_running_fan_and_outlasts_the_watchdog(dewpilot, plug_in, firmware):
    board = plug_in(prepare=SLOW_FLASH, speed=3000)
    board.listen_for(",1,drying,")
    firmware |= {f"/firmware/extra{number}.bin": bytes(1000) for number in range(14)}
    assert dewpilot("deploy", "--port", board.port).status == 0
    board.assert_running()
    assert board.trace("prompt") == [False] and len(board.trace("boot")) == 2


@pytest.fixture
def update(dewpilot, plug_in, firmware):
    """A board with release 1, and release 2 on the computer."""
    old, new = release(firmware, 1), release(firmware, 2)
    firmware.clear()

    def prepare(**bench):
        firmware.update(old)
        board = plug_in(ACTIVE_LOW, **bench)
        firmware.update(new)
        return board

    return prepare


def assert_safe_and_mended(dewpilot, board, firmware):
    assert True not in board.trace("fan")
    code = code_on(board)
    if "/main.py" in code:
        parts = ("/main.py", "/firmware/a.py", "/firmware/app.py")
        assert len({code[path][:5] for path in parts}) == 1, "a mix of two releases would run"
    board.bench["prepare"] = ""
    assert dewpilot("deploy", "--port", board.plug().port).status == 0
    assert True not in board.trace("fan")
    assert code_on(board) == firmware and stored_settings(board.files()) == ACTIVE_LOW


@pytest.mark.parametrize("sent", [4500, 7000, 9500])
def test_a_cable_pulled_during_an_update(dewpilot, update, firmware, sent):
    board = update()
    board.pull_cable_at = sent
    done = dewpilot("deploy", "--port", board.port)
    assert done.status == 2 and "lost the board" in done.err
    assert_safe_and_mended(dewpilot, board, firmware)


@pytest.mark.parametrize("room", [True, False])
@pytest.mark.parametrize("renames", [0, 2])
def test_a_power_cut_while_the_files_are_swapped(
    dewpilot, update, firmware, monkeypatch, renames, room
):
    monkeypatch.setattr(install, "_SPARE_BLOCKS", 0 if room else 512)
    board = update(prepare=f"cut_power_at_rename({renames})")
    assert "lost the board" in dewpilot("deploy", "--port", board.port).err
    assert "main.py" not in board.files()
    assert_safe_and_mended(dewpilot, board, firmware)


@pytest.mark.parametrize("renames", [0, 1, 3, 5])
def test_a_power_cut_in_the_first_deploy(dewpilot, plug_in, firmware, renames):
    small = release(firmware, 1)
    firmware.clear()
    firmware.update(small)
    board = plug_in(wired=ACTIVE_LOW, installed=False, prepare=f"cut_power_at_rename({renames})")
    dewpilot("setup", "--yes", "--relay-pin", 27, "--relay-active-low")
    assert "lost the board" in dewpilot("deploy", "--port", board.port).err
    files = board.files()
    assert "relay.txt" in files or all(path.startswith("deploy/") for path in files)
    assert_safe_and_mended(dewpilot, board, firmware)


def test_an_update_needs_no_room_for_two_releases(dewpilot, update, firmware):
    board = update(files={"/ballast": bytes(494 * 4096)})
    assert dewpilot("deploy", "--port", board.port).status == 0
    assert code_on(board) == firmware


def test_ctrl_c_waits_while_files_are_replaced_one_by_one(dewpilot, update, firmware, monkeypatch):
    board = update(files={"/ballast": bytes(494 * 4096)})
    run = Board._run

    def impatient(self, code):
        if "'move'" in code:
            signal.raise_signal(signal.SIGINT)
        return run(self, code)

    monkeypatch.setattr(Board, "_run", impatient)
    assert dewpilot("deploy", "--port", board.port).status == 130
    assert {path: code_on(board).get(path) for path in firmware} == firmware


@pytest.mark.parametrize("slow", ["rename", "remove"])
def test_a_slow_flash_is_not_taken_for_a_lost_board(dewpilot, update, firmware, monkeypatch, slow):
    monkeypatch.setattr("dewpilot.usb.board._SILENCE_S", 1)
    monkeypatch.setattr("dewpilot.usb.link._READ_TIMEOUT_S", 0.5)
    many = {f"/firmware/extra{number}.bin": b"" for number in range(20)}
    leftovers = {path.replace("firmware", "deploy"): b"" for path in many}
    board = update(prepare=f"slow_down({slow!r}, 80)", files=leftovers)
    firmware |= many
    assert dewpilot("deploy", "--port", board.port).status == 0
    assert code_on(board) == firmware


def test_a_full_flash_is_named(dewpilot, update):
    board = update(prepare="world.flash.full = True")
    assert "flash is full" in dewpilot("deploy", "--port", board.port).err


@pytest.mark.parametrize("command", ["deploy", "doctor", "pull"])
def test_a_flash_that_does_not_mount_is_named(dewpilot, plug_in, command):
    board = plug_in(installed=False, prepare="lose_file_system()")
    dewpilot("setup", "--yes")
    done = dewpilot(command, "--port", board.port)
    assert done.status and "finds no file system" in done.out + done.err


def test_ctrl_c_leaves_the_old_firmware_running(dewpilot, plug_in, firmware, monkeypatch):
    board = plug_in()
    firmware["/firmware/service.mpy"] += b"\0"

    def interrupted(self, path, content):
        self._at_prompt = False
        self._transport.serial.write(b"\x05A\x01tell(wri")  # half-way through a command
        raise KeyboardInterrupt

    monkeypatch.setattr(Board, "write", interrupted)
    assert dewpilot("deploy", "--port", board.port).status == 130
    board.assert_running()


@pytest.mark.parametrize(
    ("bench", "complaint"),
    [
        ({"version": (1, 22, 2)}, "has MicroPython 1.22.2; get the .bin of MicroPython 1.29"),
        ({"machine": "Raspberry Pi Pico with RP2040"}, "needs an ESP32"),
        ({"machine": "ESP module with ESP8266", "prepare": FIXED_WATCHDOG}, "needs an ESP32"),
        ({"machine": "ESP32C3 module with ESP32-C3"}, "dewpilot setup --chip esp32c3"),
    ],
)
def test_the_wrong_board_is_left_untouched(dewpilot, plug_in, bench, complaint):
    board = plug_in(installed=False, **bench)
    dewpilot("setup", "--yes")
    assert complaint in dewpilot("deploy", "--port", board.port).err
    assert board.files() == {}


def test_another_projects_endless_boot_script_is_no_obstacle(dewpilot, update, monkeypatch):
    monkeypatch.setattr("dewpilot.usb.board._SOFT_RESET_WAIT_S", 0.1)
    endless = b"import time\nwhile True: time.sleep(1)"
    board = update(installed=False, files={"/boot.py": endless})
    dewpilot("setup", "--yes", "--relay-pin", 27, "--relay-active-low")
    assert dewpilot("deploy", "--port", board.port).status == 0
    assert board.files()["boot.py.bak"] == endless


def test_a_new_board_needs_settings(dewpilot, plug_in):
    board = plug_in(installed=False)
    assert "run 'dewpilot setup'" in dewpilot("deploy", "--port", board.port).err


def test_lost_settings_are_replaced_only_on_request(dewpilot, plug_in):
    board = plug_in(files={"/settings.json": b"{", "/settings.good.json": b""})
    dewpilot("setup", "--yes", "--set", "target_rh=61")
    assert "--replace-settings" in dewpilot("deploy", "--port", board.port).err
    assert dewpilot("deploy", "--port", board.port, "--replace-settings").status == 0
    board.assert_running()
    files = board.files()
    assert stored_settings(files) == {"target_rh": 61} and files["settings.json.bak"] == b"{"
