import os
import re

import pytest
from playwright.sync_api import sync_playwright

from tests.firmware.net.web.browser import Tab, find_chromium, launch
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


@pytest.fixture(scope="module")  # no wider: while Playwright runs, asyncio.run() can't
def chromium():
    if not find_chromium():
        assert not os.environ.get("CI"), "CI must install Chromium"
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright, launch(playwright) as browser:
        yield browser


@pytest.fixture
def visit(chromium):
    """`visit(port)` opens a Tab. A script's error or a request beyond loopback fails the test."""
    tabs = []

    def open_tab(port, **options):
        tabs.append(Tab(chromium, port, **options))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.page.close()
    for tab in tabs:
        assert not tab.errors
        assert all(re.match(r"http://127\.0\.0\.1:|data:|about:", url) for url in tab.requested)
