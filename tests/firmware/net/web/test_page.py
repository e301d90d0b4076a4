"""The page in headless Chromium, served by the firmware on real MicroPython."""

import io
import json
import os
import re

import pytest
from PIL import Image

from dewpilot import bundle
from tests.firmware.net.web.browser import Browser, find_chromium
from tests.firmware.net.web.web import PASSWORD, WebBoard, simulate_live, steady_records


@pytest.fixture(scope="session")
def chromium(tmp_path_factory):
    if not find_chromium():
        assert not os.environ.get("CI"), "CI must install Chromium"
        pytest.skip("Chromium is not installed")
    browser = Browser(tmp_path_factory.mktemp("chromium"))
    yield browser
    browser.close()


@pytest.fixture
def browser(chromium):
    chromium.emulate()
    yield chromium
    chromium.open("about:blank")
    assert not chromium.errors
    assert all(re.match(r"http://127\.0\.0\.1:|data:|about:", url) for url in chromium.requested)


def log_in(browser, password):
    browser.wait_for("password", "#login")
    browser.type("#password", password)
    browser.click("#login .primary")


def brightness(browser):
    return Image.open(io.BytesIO(browser.screenshot())).convert("L").resize((1, 1)).getpixel((0, 0))


def test_the_page_is_light():
    assert 5000 < sum(map(len, bundle.web_files().values())) < 40_000


def test_an_owner_looks_and_changes_things(browser, micropython, tmp_path):
    markup = "<img src=x onerror=alert(1)>"
    with WebBoard(records=steady_records(8), wifi_ssid=markup) as board:
        board.skip(60)
        browser.open(f"http://127.0.0.1:{board.port}/")
        browser.wait_for("Fan on")
        assert re.search(r"(7\.[89]|8\.[012])\s°C", browser.text(".outdoor"))
        assert brightness(browser) > 200
        browser.emulate(width=320, scheme="dark")
        assert brightness(browser) < 60
        assert browser.run("document.documentElement.scrollWidth") == 320

        browser.click("#modes [value=off]")
        log_in(browser, "not the one")
        browser.wait_for("wrong", "#login")
        log_in(browser, PASSWORD)
        browser.wait_for("By hand")
        assert not board.ask("status")["fan"]

        browser.click("[href='#history']")
        for span in ("day", "week", "year"):
            browser.wait_for("Inside 9.3", "#charts")  # the dew point of 20 °C and 50 %
            browser.click(f"#spans [value={span}]")
        browser.wait_for("Fan 50", "#charts")
        assert (
            browser.run("document.querySelector('path.indoor').getAttribute('d')").count("L") == 7
        )

        browser.click("[href='#events']")
        browser.wait_for("off for 30 min")

        browser.click("[href='#settings']")
        browser.wait_for("Wiring")
        assert browser.run("document.querySelector('#set-wifi_ssid').value") == markup
        browser.type("#set-outdoor_min_c", "15")
        browser.type("#set-outdoor_max_c", "12")
        browser.click("#save .primary")
        browser.wait_for("“Outdoor min” (15.0\u202f°C) must be less than “Outdoor max”", "#toast")
        browser.click("#save [type=reset]")
        browser.type("#set-temperature_unit", "F")
        browser.click("#save .primary")
        browser.wait_for("Saved", "#toast")
        browser.until("document.querySelector('#set-indoor_min_c').value === '50'")
        assert browser.run("document.querySelector('#set-indoor_offset_k').value") == "0"
        browser.type("#set-gap_on_k", "9")
        browser.click("#save .primary")
        browser.until("document.querySelector('#save').hidden")
        assert board.get("/api/backup").json["settings"] == {
            "wifi_ssid": markup,
            "temperature_unit": "F",
            "gap_on_k": 5,
        }

        backup = tmp_path / "backup.json"
        restored = {"version": 1, "settings": {"wifi_ssid": markup, "target_rh": 66}}
        backup.write_text(json.dumps(restored), encoding="utf-8")
        browser.choose_file("#backup-file", backup)
        browser.until("document.querySelector('#set-target_rh').value === '66'")
        backup.write_text('{"version": 1, "settings": {"mqtt_user": "Jörg"}}', encoding="cp1252")
        browser.choose_file("#backup-file", backup)
        browser.wait_for("UTF-8", "#toast")
        browser.click("#calibrate")
        browser.wait_for("Stop", "#calibration")


def test_a_humidifier_is_run_for_the_owners_usual_time(browser, micropython):
    with WebBoard(records=steady_records(1), role="habitat", manual_min=90) as board:
        browser.open(f"http://127.0.0.1:{board.port}/")
        browser.wait_for("Humidifier starts")
        browser.click("#modes [value=off]")
        log_in(browser, PASSWORD)
        browser.wait_for("By hand")
        assert board.events("manual") == ["off for 90 min"]
        browser.click("[href='#history']")
        browser.wait_for("Humidifier 50", "#charts")


def test_the_page_catches_up_after_an_absence(browser, own_board):
    browser.open(f"http://127.0.0.1:{own_board.port}/")
    browser.wait_for("°C", ".outdoor")
    own_board.send("PUT", "/api/settings", {"temperature_unit": "F"})
    own_board.ask("fault", "outdoor-unplugged", 300)
    own_board.skip(900)
    wake = "document.dispatchEvent(new Event('visibilitychange')); document.body.className"
    assert browser.run(wake) == "stale"
    browser.wait_for("°F", ".outdoor")
    browser.wait_for("outdoor sensor failed, and works again")

    own_board.ask("cut_power", 1)
    browser.wait_for("No answer")
    browser.click("[href='#events']")
    browser.wait_for("doesn't answer", "#toast")
    own_board.restarted()
    browser.wait_for("changed temperature_unit")


def test_set_up_starts_at_the_network_and_says_where_the_page_goes(browser, own_board):
    own_board.ask("cut_power", 1)
    own_board.skip(4)
    own_board.ask("press", 2)
    own_board.skip_until_serving()
    browser.open(f"http://127.0.0.1:{own_board.port}/")
    browser.wait_for("Network", "summary")
    browser.type("#set-name", "cellar")
    browser.type("#set-web_password", "chosen here")
    browser.click("#save .primary")
    log_in(browser, re.search(r"password (\w+)", "\n".join(own_board.serial))[1])
    browser.wait_for("join home and open http://cellar.local/", "#toast")
    own_board.restarted()
    browser.click("#set-clock")
    browser.wait_for("Changes need the password", "#login")


def test_the_live_simulator_shows_the_display_and_its_button(browser):
    with simulate_live("cpython") as (port, password):
        browser.emulate(width=1100)
        browser.open(f"http://127.0.0.1:{port}/")
        browser.wait_for("Dew point")
        browser.wait_for(password, "#bench")
        browser.until("document.querySelector('#bench-display').naturalWidth > 128")
        browser.press("#bench-button", 2.2)
        browser.run("document.dispatchEvent(new Event('changed'))")
        browser.wait_for("By hand")
