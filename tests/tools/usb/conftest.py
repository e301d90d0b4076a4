import pytest

from dewpilot.setup import setup_file
from dewpilot.usb import install
from tests.tools.usb.pty_board import PtyBoard, ReadAhead, image_of


@pytest.fixture(scope="session")
def compiled_firmware():
    return install.firmware_files()


@pytest.fixture
def firmware(compiled_firmware, monkeypatch):
    """The files that deploy installs. A test may change them, to make another release."""
    files = dict(compiled_firmware)
    monkeypatch.setattr(install, "firmware_files", lambda: files)
    return files


@pytest.fixture
def plug_in(micropython, tmp_path, firmware, monkeypatch):
    """A running board. `files` lie on it beside the firmware, and None takes one away."""
    monkeypatch.setattr("serial.Serial", ReadAhead)
    boards = []

    def plug(settings=None, *, wired=None, files=None, installed=True, **bench):
        settings = settings or {}
        stored = firmware | setup_file.board_files(settings) if installed else {}
        stored = {path: data for path, data in (stored | (files or {})).items() if data is not None}
        folder = tmp_path / f"board{len(boards)}"
        boards.append(PtyBoard(folder, settings | (wired or {}), image_of(stored), **bench))
        return boards[-1].plug()

    yield plug
    for board in boards:
        board.unplug()
