"""The form does what it says: restoring, testing alerts, and showing only what is in use."""

import json
import re

import pytest
from playwright.sync_api import expect

from dewpilot.bundle.words import for_page
from dewpilot.simulator.live.board import free_port
from firmware.settings import schema
from tests.firmware.net.web.web import PASSWORD, WebBoard

# It returns each word that lies on two lines, and "overflow" if the page is wider than the phone.
BROKEN_WORDS = """() => {
  const broken = document.documentElement.scrollWidth > innerWidth ? ["overflow"] : [];
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    for (const word of texts.currentNode.data.matchAll(/[\\p{L}\\d]+/gu)) {
      const range = new Range();
      range.setStart(texts.currentNode, word.index);
      range.setEnd(texts.currentNode, word.index + word[0].length);
      const lines = new Set([...range.getClientRects()].map(({ top }) => Math.round(top)));
      if (lines.size > 1) broken.push(word[0]);
    }
  }
  return broken;
}"""


def backup(**settings):
    return {"version": 1, "settings": settings}


def file_of(**settings):
    return json.dumps(backup(**settings)).encode()


def stored(board):
    return board.get("/api/backup").json["settings"]


def in_settings(visit, board, **options):
    tab = visit(board.port, **options)
    tab.go_to("settings")
    expect(tab("#set-role")).to_be_attached()
    return tab


@pytest.fixture(scope="module")
def cellar():
    with WebBoard("cpython", target_rh=60.0) as board:
        yield board


def test_a_restored_terrarium_has_a_terrarium_s_run_and_pause(visit):
    with WebBoard("cpython", min_run_min=30) as board:
        tab = in_settings(visit, board)
        tab.restore(file_of(role="habitat"))
        tab.log_in(PASSWORD)
        tab.shows("Shortest run: 30 min → 2 min", "#question")
        tab.shows("Shortest pause: 20 min → 5 min", "#question")
        tab("#question .primary").click()
        tab.shows("restarts", "#toast")
        board.restarted()
        settings = board.get("/api/settings").json
        assert (settings["min_run_min"], settings["min_pause_min"]) == (2, 5)
        assert stored(board) == {"role": "habitat", "wifi_ssid": "home"}


def test_a_blank_board_takes_a_backup_with_the_typed_passwords(visit):
    blank = {"wifi_ssid": "", "wifi_password": "", "web_password": "", "setup_key": "on the case"}
    with WebBoard("cpython") as board:
        assert board.send("PUT", "/api/settings", blank).json == {"restart": True}
        board.ask("router", "home", "the router's")
        board.skip(5)
        board.ask("press", 2)
        board.skip_until_serving()
        tab = in_settings(visit, board)
        file = file_of(wifi_ssid="home", target_rh=61)

        tab.restore(file)
        tab.shows("Choose a password", "#set-web_password + p")
        tab.fill(web_password="chosen here")
        tab.restore(file)
        tab.log_in("on the case")
        tab.shows("Join “home” without a password?", "#question")
        tab("#question [type=button]").click()
        expect(tab("#set-wifi_password")).to_be_focused()

        tab.fill(wifi_password="the router's")
        tab.restore(file)
        tab.shows("Wi-Fi password will be replaced", "#question")
        tab("#question .primary").click()
        tab.shows("Then join “home”", "#next")
        board.restarted()
        assert not board.state()["system"]["setup_mode"]
        assert stored(board)["target_rh"] == 61
        assert board.send("DELETE", "/api/notices", password="chosen here").status == 204


def test_a_restore_discards_edits_and_tells_only_what_it_knows(visit, cellar):
    tab = in_settings(visit, cellar)
    tab.restore(file_of(target_rh="damp"))
    tab.log_in(PASSWORD)
    tab.shows("must be a number from 20", "#care-report")
    tab.shows("Nothing was changed", "#care-report")
    expect(tab("#question")).to_be_hidden()

    tab.fill(indoor_min_c=12)
    tab.restore(file_of(target_rh=61))
    tab.shows("is discarded", "#question")
    tab("#question .primary").click()
    expect(tab("#set-target_rh")).to_have_value("61")
    expect(tab("#set-indoor_min_c")).to_have_value("10")
    expect(tab("#save")).to_be_hidden()

    def lose_answer(route):
        if route.request.method != "PUT":
            return route.continue_()
        route.fetch()
        return route.abort()

    tab.page.route(re.compile("/api/(backup|settings)"), lose_answer)
    tab.restore(file_of(target_rh=62))
    tab("#question .primary").click()
    tab.shows("answer was lost", "#care-report")
    assert "Nothing was changed" not in tab("#care-report").inner_text()
    assert stored(cellar)["target_rh"] == 62
    expect(tab("#set-target_rh")).to_have_value("62")

    tab.save(target_rh=63)
    tab.shows("answer was lost", "#toast")
    tab.poll()
    expect(tab("#save")).to_be_hidden()


def test_a_fahrenheit_board_takes_feet_and_cfm(visit):
    with WebBoard("cpython", temperature_unit="F") as board:
        tab = visit(board.port)
        tab.shows("Pressure", "h3:text-matches('ressure')")
        tab.go_to("settings")
        expect(tab("[for=set-fan_m3_h]")).to_have_text("Fan's flow, cfm")
        expect(tab("#set-fan_m3_h")).to_have_value("59")  # the default of 100 m³/h
        tab.save(fan_m3_h=110, altitude_m=900)
        tab.log_in(PASSWORD)
        tab.shows("Saved")
        assert stored(board).items() >= {"fan_m3_h": 187, "altitude_m": 274}.items()
        tab.go_to("now")
        tab.shows("Sea-level pressure")


def test_a_typed_unit_counts_and_is_never_dropped(visit):
    with WebBoard("cpython") as board:
        tab = in_settings(visit, board)
        for unclear in ("110 gallons", "1.200", "110ft"):
            tab.save(fan_m3_h=unclear)
            tab.shows("Enter a whole number from 1 m³/h")
        tab.save(fan_m3_h="110cfm", altitude_m="5,280 ft", outdoor_min_c="23 °F", margin_k="0,5")
        tab.log_in(PASSWORD)
        tab.shows("Saved")
        expected = {"fan_m3_h": 187, "altitude_m": 1609, "outdoor_min_c": -5, "margin_k": 0.5}
        assert stored(board).items() >= expected.items()


def test_a_preview_stores_nothing(cellar):
    before = stored(cellar)
    answer = cellar.send("POST", "/api/backup", backup(margin_k=2))
    assert answer.json == {"changes": {"margin_k": 2, "target_rh": 50, "wifi_ssid": "home"}}
    assert stored(cellar) == before


def test_the_form_offers_only_the_pins_of_parts_that_have_wires(visit, cellar):
    tab = in_settings(visit, cellar)

    def pins():
        rows = tab(".field:not([hidden]) > label").all()
        names = [row.get_attribute("title") for row in rows]
        return {name for name in names if re.search("_pin|_active_low|_khz", name)}

    always = {"hold_pin", "button_pin", "wall_pin"}
    bus, relay = {"sda_pin", "scl_pin"}, {"relay_pin", "relay_active_low"}
    powered = {"indoor_power_pin", "outdoor_power_pin"}
    assert pins() == always | bus | relay | powered | {"outdoor_data_pin"}
    tab.fill(fan_switch="shelly", outdoor_sensor="mqtt")
    assert pins() == always | bus | {"indoor_power_pin"}
    tab.fill(indoor_sensor="ble", display="none", second_relay="damper", second_switch="tasmota")
    assert pins() == always
    tab.fill(outdoor_sensor="sht4x")
    outdoor = {"outdoor_data_pin", "outdoor_clock_pin", "outdoor_i2c_khz", "outdoor_power_pin"}
    assert pins() == always | outdoor


@pytest.mark.parametrize("language", ["en", "de"])
def test_no_label_or_help_names_a_setting_by_its_code(language):
    words = for_page(language)
    for field in schema.fields():
        label, bar, help_text = words.get("set." + field.name, "").partition("|")
        assert "_" not in label + (help_text if bar else field.help), field.name


def test_a_test_goes_to_the_typed_address_and_an_old_error_goes_with_its_port(visit):
    old = {"alert_url": "http://127.0.0.1:1/old", "mqtt_host": "broker", "mqtt_port": 1}
    with WebBoard("cpython", **old) as board:
        board.skip(20)
        tab = in_settings(visit, board)
        tab.fill(mqtt_port=1, alert_url="")
        tab.shows("No broker answers at broker:1", "#set-mqtt_port + p")
        tab("#test-alert").click()
        tab.log_in(PASSWORD)
        tab.shows("nothing listens at that address", "#alert-report")

        tab.fill(mqtt_port=free_port(), alert_url="https://push.invalid/cellar")
        expect(tab("#alert-report")).to_be_empty()
        tab.page.get_by_text("Save and send a test").click()
        tab.shows("once the board has restarted", "#alert-report")
        with tab.page.expect_response("**/api/state"):
            tab.poll()
        expect(tab("#set-mqtt_port + p")).to_be_empty()
        board.restarted()
        tab.poll()
        tab.shows("The service took", "#alert-report")
        assert board.ask("status")["alert"] == "dewpilot: This is a test. Alerts reach you."


@pytest.mark.parametrize("language", ["en", "de"])
def test_nothing_breaks_in_mid_word_on_a_narrow_phone(visit, language):
    parts = {
        "second_relay": "dehumidifier",
        "dehumidifier_rh": 40.0,
        "wall_pin": 4,
        "alert_url": "http://push.invalid/a",
    }
    with WebBoard("cpython", language=language, **parts) as board:
        board.ask("fault", "outdoor-unplugged", 3600)
        board.skip(1300)
        tab = visit(board.port, viewport={"width": 360, "height": 740})
        expect(tab("#second.on")).to_be_visible()  # With the fan out, the dehumidifier takes over.
        for view, part in (
            ("now", "#weather .card"),
            ("history", ".chart"),
            ("events", "#event-list li"),
            ("settings", "#groups .field"),
        ):
            tab.go_to(view)
            expect(tab(part).first).to_be_visible()
            tab("details").evaluate_all("cards => cards.forEach((card) => (card.open = true))")
            assert tab.page.evaluate(BROKEN_WORDS) == [], view
            assert tab.page.evaluate("document.documentElement.scrollWidth") == 360, view
