import errno
import os
from types import SimpleNamespace

import pytest
import serial

from dewpilot.usb import board, ports
from tests.tools.usb.pty_board import raw_pty

COMMANDS = ["deploy", "doctor", "log", "pull", "settings", "calibrate"]


@pytest.fixture
def attached(monkeypatch):
    def attach(**vendors):
        found = [SimpleNamespace(device=name, vid=vendor) for name, vendor in vendors.items()]
        monkeypatch.setattr(ports.list_ports, "comports", lambda: found)

    return attach


@pytest.fixture
def silent_port():
    ends = raw_pty()
    yield os.ttyname(ends[1])
    for end in ends:
        os.close(end)


def one_line(done):
    assert done.status == 2 and done.err.count("\n") == 1
    return done.err


@pytest.mark.parametrize("command", COMMANDS)
def test_no_board(dewpilot, attached, command):
    attached(ttyS0=None)
    assert "no board found" in one_line(dewpilot(command))


def test_two_boards(dewpilot, attached):
    attached(ttyUSB0=0x10C4, ttyACM0=0x303A)
    assert "choose ttyACM0 or ttyUSB0 with --port" in one_line(dewpilot("deploy"))


def test_the_one_board_is_found_beside_another_makers_device(dewpilot, attached):
    attached(modem=0x12D1, ttyUSB1=0x1A86)
    assert ports.find_port(None) == "ttyUSB1"
    attached(modem=0x12D1)
    assert "don't look like an ESP32: modem" in one_line(dewpilot("log"))


def test_a_busy_port(dewpilot, silent_port):
    with serial.Serial(silent_port, exclusive=True):
        assert "is busy" in one_line(dewpilot("doctor", "--port", silent_port))


def test_a_missing_permission(dewpilot, silent_port, monkeypatch):
    def refuse(path, *_):  # as the tests may run as root, whom no file mode stops
        raise PermissionError(errno.EACCES, "Permission denied", path)

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", refuse)
        assert "usermod -aG dialout" in one_line(dewpilot("log", "--port", silent_port))


def test_a_port_that_is_none(dewpilot, tmp_path):
    assert "there is no port" in one_line(dewpilot("log", "--port", tmp_path / "missing"))
    (tmp_path / "file").touch()
    assert "as a serial port" in one_line(dewpilot("log", "--port", tmp_path / "file"))


def test_a_board_without_micropython(dewpilot, silent_port, monkeypatch, firmware):
    monkeypatch.setattr(board, "_PROMPT_WAITS_S", (0.01,))
    monkeypatch.setattr(board, "_RESET_WAIT_S", 0.01)
    monkeypatch.setattr("dewpilot.usb.link._READ_TIMEOUT_S", 0.02)
    done = dewpilot("deploy", "--port", silent_port)
    assert "no MicroPython answers" in one_line(done) and done.out == ""
