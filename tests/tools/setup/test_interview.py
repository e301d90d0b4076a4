"""setup asks only what it can't find out."""

import http.server
import json
import threading
from pathlib import Path

import pytest


@pytest.fixture
def interview(dewpilot, monkeypatch):
    """Type these answers, and then only Enter."""

    def run(*typed, flags=()):
        answers, asked = list(typed), []

        def answer(question):
            asked.append(question)
            assert len(asked) < 20, "it never stops asking"
            return answers.pop(0) if answers else ""

        monkeypatch.setattr("builtins.input", answer)
        done = dewpilot("setup", *flags)
        path = Path("settings.json")
        done.asked = asked
        done.settings = json.loads(path.read_bytes())["settings"] if path.exists() else None
        return done

    monkeypatch.setattr("locale.getlocale", lambda: (None, None))
    return run


@pytest.fixture
def plug():
    """A server on loopback, with a status and a body for each path."""
    pages, paths = {}, []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            paths.append(self.path)
            status, body = pages.get(self.path, (404, b"Not found"))
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body)

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        server.pages, server.paths = pages, paths
        server.flags = ("--set", f"fan_plug_port={server.server_port}")
        yield server
        server.shutdown()


# The answers are cut down from those in Shelly's and Tasmota's documentation.
@pytest.mark.parametrize(
    ("path", "status", "body", "make", "has_password"),
    [
        ("/shelly", 200, b'{"type":"SHPLG-S","mac":"A4CF12F3F1A2","auth":false}', "shelly", False),
        ("/shelly", 200, b'{"type":"SHPLG-S","mac":"A4CF12F3F1A2","auth":true}', "shelly", True),
        ("/shelly", 200, b'{"mac":"A8032AB636EC","gen":2,"auth_en":false}', "shelly", False),
        ("/shelly", 200, b'{"mac":"A8032AB636EC", "gen":3, "auth_en": true}', "shelly", True),
        ("/cm?cmnd=Status", 200, b'{"Status":{"Module":1}}0', "tasmota", False),
        ("/cm?cmnd=Status", 401, b'{"WARNING":"Need user=<username>"}', "tasmota", True),
    ],
)
def test_with_no_wires_the_plug_tells_its_make_and_whether_it_has_a_password(
    interview, plug, path, status, body, make, has_password
):
    plug.pages[path] = status, body
    typed = ("", "yes", "127.0.0.1", *["secret"] * has_password, "home", "", "open sesame")
    done = interview(*typed, flags=plug.flags)
    assert len(done.asked) == len(typed) and "nothing to wire" in done.out
    expected = {"fan_switch": make, "fan_plug_host": "127.0.0.1", "wifi_ssid": "home"}
    expected |= {"chip": "esp32s3", "outdoor_sensor": "ble", "display": "none"}
    assert done.settings.items() >= expected.items()
    assert done.settings.get("fan_plug_password") == ("secret" if has_password else None)


def test_the_make_is_asked_for_where_something_else_answers(interview, plug):
    done = interview(
        "127.0.0.1", "tasmota", "", "home", "", "open sesame", flags=("--wireless", *plug.flags)
    )
    assert "No plug answers at 127.0.0.1" in done.out
    assert done.settings["fan_switch"] == "tasmota"


def test_yes_calls_no_plug(interview, plug):
    done = interview(flags=("--yes", "--wireless", "--plug-host", "127.0.0.1", *plug.flags))
    assert (done.status, done.asked, plug.paths) == (0, [], [])


@pytest.mark.parametrize(
    "flags",
    [("--wireless",), ("--indoor", "mqtt"), ("--outdoor", "mqtt"), ("--switch", "zigbee2mqtt")],
)
@pytest.mark.parametrize("typed", ["", "none"])
def test_an_answer_that_is_needed_has_no_default_and_is_not_asked_for_ever(interview, flags, typed):
    before = [] if flags == ("--wireless",) else ["", "", ""]
    done = interview(*before, typed, typed, flags=flags)
    assert (done.status, done.settings) == (2, None) and "is needed" in done.err
    assert done.asked[-1] == done.asked[-2] and "[" not in done.asked[-1]


def test_a_clash_that_enter_leaves_as_it_is_ends_the_interview(interview):
    done = interview(flags=("--relay-pin", 8))
    assert (done.status, done.settings) == (2, None) and "both GPIO 8" in done.err


def test_another_role_brings_its_own_parts_and_the_same_role_keeps_the_files(interview):
    interview("", "", "", "no", "aht20", flags=("--set", "target_rh=60"))
    assert interview().settings["indoor_sensor"] == "aht20"
    chosen = interview("weather").settings
    assert chosen.items() >= {"indoor_sensor": "bme280", "target_rh": 60}.items()
    assert interview(flags=("--role", "terrarium")).settings["indoor_sensor"] == "sht4x"


def test_no_wires_after_a_wired_build_asks_the_plug_and_names_it(interview, plug):
    plug.pages["/cm?cmnd=Status"] = 200, b'{"Status":{"Module":1,"DeviceName":"Freezer"}}'
    interview()
    done = interview("127.0.0.1", "home", "", "open sesame", flags=("--wireless", *plug.flags))
    assert "A Tasmota, called 'Freezer', answers" in done.out
    assert (done.settings["fan_switch"], done.settings["display"]) == ("tasmota", "none")


def test_the_file_names_the_wiring_that_was_printed_even_where_that_is_the_default(interview):
    """It may be applied on top of a board's other settings."""
    wiring = {"role": "cellar", "relay_pin": 26, "relay_active_low": False, "fan_switch": "relay"}
    assert interview("", "", "esp32").settings.items() >= wiring.items()


def test_an_answer_that_the_memory_cannot_hold_is_asked_for_again(interview):
    done = interview("", "", "home", "", flags=("--role", "weather", "--chip", "esp32c3"))
    assert "take an ESP32-S3" in done.out and "--psram" not in done.out
    assert done.status == 0 and "wifi_ssid" not in done.settings


def test_thermometers_need_a_password_for_the_page_on_which_they_are_picked(interview):
    done = interview("", "", "", "home", "", "", "open sesame", flags=("--role", "weather"))
    assert "That is needed" in done.out and done.settings["web_password"]


def test_yes_keeps_the_wiring_of_a_board_with_no_settings(interview):
    done = interview(flags=("--yes",))
    assert done.settings == {} and "Indoor BME280" in done.out and "Outdoor DHT22" in done.out


@pytest.mark.parametrize(
    ("name", "zone", "language", "unit"),
    [
        ("de_AT", "CET-1CEST", "de", None),
        ("German_Germany", "CET-1CEST", "de", None),
        ("en_US", "EST5EDT", None, "F"),
        ("English_United States", "MST7", None, "F"),
        ("en_US", "CET-1CEST", None, None),
        ("en_CA", "EST5EDT", None, None),
    ],
)
def test_language_and_units_are_the_computers(
    interview, monkeypatch, time_zone, name, zone, language, unit
):
    monkeypatch.setattr("locale.getlocale", lambda: (name, "UTF-8"))
    time_zone(zone)
    chosen = interview().settings
    assert (chosen.get("language"), chosen.get("temperature_unit")) == (language, unit)
    chosen = interview(flags=("--language", "en", "--units", "C")).settings
    assert (chosen["language"], chosen["temperature_unit"]) == ("en", "C")
