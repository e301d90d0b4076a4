import pytest

from tests.firmware.net.web.web import WebBoard, steady_records


@pytest.fixture(scope="session")
def shared_board(micropython):
    with WebBoard(records=steady_records(2)) as board:
        yield board


@pytest.fixture
def board(shared_board):
    """Real MicroPython. Tests share it, so each leaves the settings as it found them."""
    shared_board.serial.clear()
    yield shared_board
    assert not [line for line in shared_board.serial if "Traceback" in line]


@pytest.fixture
def own_board(micropython):
    with WebBoard() as board:
        yield board
