import io
import json
import re
from pathlib import Path

import pytest


def written():
    return json.loads(Path("settings.json").read_text(encoding="utf-8"))["settings"]


@pytest.fixture
def answer(monkeypatch):
    return lambda *lines: monkeypatch.setattr("sys.stdin", io.StringIO("\n".join(lines) + "\n"))


def test_flags_give_the_settings_and_a_pin_table(dewpilot):
    done = dewpilot("setup", "--yes", "--indoor", "bme280", "--outdoor", "sht75", "--relay-pin", 27)
    assert written() == {"indoor_sensor": "bme280", "outdoor_sensor": "sht75", "relay_pin": 27}
    for wire in ("SDA +GPIO 21", "DATA +GPIO 32 +10k", "SCK +GPIO 33", "IN +GPIO 27 .*to GND"):
        assert re.search(wire, done.out)


def test_the_table_has_only_the_parts_of_the_role(dewpilot):
    out = dewpilot("setup", "--yes", "--role", "display", "--outdoor", "none").out
    assert "Indoor BME280" in out and "Relay" not in out and "Outdoor" not in out


def test_a_refused_pin_leaves_the_earlier_file_alone(dewpilot):
    dewpilot("setup", "--yes", "--relay-pin", 27)
    done = dewpilot("setup", "--yes", "--relay-pin", 34)
    assert done.status == 2 and "only an input" in done.err and done.err.count("\n") == 1
    assert written() == {"relay_pin": 27}


def test_another_chip_brings_its_own_pins_and_keeps_the_rest(dewpilot):
    dewpilot("setup", "--yes", "--relay-pin", 27, "--set", "target_rh=60")
    assert dewpilot("setup", "--yes", "--chip", "esp32c3").status == 0
    assert (written()["relay_pin"], written()["button_pin"], written()["target_rh"]) == (10, 9, 60)


def test_a_hold_contact_does_not_vanish_with_the_chip(dewpilot):
    dewpilot("setup", "--yes", "--set", "hold_pin=27")
    assert "hold_pin can't be GPIO 27" in dewpilot("setup", "--yes", "--chip", "esp32c3").err


def test_the_questions_are_asked_again_until_the_answers_fit(dewpilot, answer):
    key = 'a=b"c&d+e'
    parts = ("", "", "esp32", "no", "dht11", "SHT3x", "none", "aht20", "", "", "21", "27", "y", "")
    answer(*parts, "Küche 2", "short", key, "open sesame")
    done = dewpilot("setup")
    chosen = written()
    assert chosen.pop("web_password").startswith("pbkdf2")
    assert (
        chosen.items()
        >= {
            "chip": "esp32",
            "indoor_sensor": "sht3x",
            "outdoor_sensor": "aht20",
            "relay_pin": 27,
            "relay_active_low": True,
            "wifi_ssid": "Küche 2",
            "wifi_password": key,
        }.items()
    )
    assert "both GPIO 21" in done.out and key not in done.out
    assert Path("settings.json").stat().st_mode & 0o077 == 0


def test_an_outdoor_sensor_by_mqtt_brings_its_own_questions(dewpilot, answer):
    answer("weather", "", "no", "", "mqtt", "", "", "garden/air", "10.0.0.5", "", "home", "", "")
    assert dewpilot("setup").status == 0
    assert (written()["mqtt_host"], written()["mqtt_outdoor_topic"]) == ("10.0.0.5", "garden/air")


def test_input_that_ends_early_writes_nothing(dewpilot, answer):
    answer("cellar")
    assert "--yes" in dewpilot("setup").err
    assert not Path("settings.json").exists()


def test_values_as_the_messages_and_the_pin_table_write_them(dewpilot):
    result = dewpilot("setup", "--yes", "--relay-pin", "GPIO 27", "--set", "target_rh=55%")
    assert result.status == 0, result.err
    assert written() == {"relay_pin": 27, "target_rh": 55}


def test_one_word_of_a_setting_finds_it(dewpilot):
    assert "temperature_unit" in dewpilot("setup", "--yes", "--set", "units=F").err


def test_parts_are_taken_as_their_labels_spell_them(dewpilot):
    dewpilot("setup", "--yes", "--chip", "ESP32-S3", "--indoor", "SHT31", "--units", "°F")
    assert written().items() >= {"chip": "esp32s3", "indoor_sensor": "sht3x"}.items()
    assert written()["temperature_unit"] == "F"


@pytest.mark.parametrize("thousand", ["1,000", "1.000", "1,000 m"])
def test_a_thousand_is_not_taken_for_one(dewpilot, thousand):
    assert repr(thousand) in dewpilot("setup", "--yes", "--set", f"altitude_m={thousand}").err


def test_none_is_no_name_of_a_network(dewpilot, answer):
    dewpilot("setup", "--yes", "--wifi-ssid", "home")
    answer("", "", "", "none")
    assert dewpilot("setup").status == 0 and written()["wifi_ssid"] == ""


def test_a_skipped_broker_is_asked_for_again(dewpilot, answer):
    answer("", "", "", "garden/air", "", "10.0.0.5", "")
    done = dewpilot("setup", "--outdoor", "mqtt")
    assert written()["mqtt_host"] == "10.0.0.5" and "until the board has Wi-Fi" in done.out


def test_a_clash_with_a_flag_costs_no_answers(dewpilot, answer):
    answer("", "esp32", "no", "dht22", "", "", "", " y", "", "", "", "4")
    assert "both GPIO 18" in dewpilot("setup", "--relay-pin", 18).out
    assert (
        written().items()
        >= {
            "chip": "esp32",
            "relay_pin": 18,
            "outdoor_sensor": "sht4x",
            "indoor_sensor": "dht22",
            "relay_active_low": True,
            "indoor_data_pin": 4,
        }.items()
    )


def test_a_pin_flag_does_not_bar_the_true_chip(dewpilot, answer):
    answer("", "esp32c3", "", "", "10")
    assert "no such pin" in dewpilot("setup", "--relay-pin", 26).out
    assert (written()["chip"], written()["relay_pin"]) == ("esp32c3", 10)


def test_an_answer_in_another_encoding_is_asked_for_again(dewpilot, monkeypatch):
    typed = iter([b"", b"K\xfcche", b"esp32", *[b""] * 11])
    monkeypatch.setattr("builtins.input", lambda _: next(typed).decode())
    assert dewpilot("setup").status == 0


@pytest.mark.parametrize(
    ("lines", "complaint"),
    [
        (['"relay_pin": 27', '"target_rh": 55'], "line 3, column 1"),
        (['"relay_active_low": true,', '"relay_active_low": false'], "set more than once"),
    ],
)
def test_a_slip_in_an_edited_file_is_pointed_out(dewpilot, lines, complaint):
    text = "\r\n".join(['{"version": 1, "settings": {', *lines, "}}"])
    Path("settings.json").write_text(text, encoding="utf-8-sig", newline="")
    assert complaint in dewpilot("setup", "--yes").err


def test_the_next_steps_can_be_copied(dewpilot):
    out = dewpilot("setup", "--yes", "--chip", "esp32c3", "-o", "my cellar.json").out
    assert "install --yes --settings 'my cellar.json'" in out


def test_both_radios_are_refused_where_they_don_t_fit(dewpilot, answer):
    wireless = ("setup", "--yes", "--wireless", "--plug-host", "plug.local")
    for chip in ("esp32", "esp32c3"):
        assert "take an ESP32-S3" in dewpilot(*wireless, "--chip", chip).err
    answer("", "yes", "no")
    assert (
        "take an ESP32-S3" in dewpilot("setup", "--chip", "esp32").err
    )  # before more is typed in vain
    assert not Path("settings.json").exists()
    assert dewpilot(*wireless, "--chip", "esp32", "--switch", "relay").status == 0
    assert "install --psram" in dewpilot(*wireless, "--switch", "tasmota", "--psram").out


def test_a_new_choice_that_does_not_fit_is_refused_and_a_stored_one_is_kept(dewpilot):
    online = ("setup", "--yes", "--set", "wifi_ssid=home", "--set", "mqtt_host=broker")
    plug = ("--switch", "shelly", "--plug-host", "plug.local")
    assert dewpilot(*online).status == 0
    refused = dewpilot(*online, *plug)
    assert "a board with PSRAM, or do without: " in refused.err
    assert "fan_switch" not in written()
    assert dewpilot(*online, *plug, "--psram").status == 0
    assert dewpilot("setup", "--yes", "--set", "target_rh=60").status == 0
    assert "do without" in dewpilot("setup", "--yes", "--set", "alert_url=http://a.lan/b").err


def test_a_board_without_a_display_gets_its_own_key_for_set_up_mode(dewpilot):
    assert "password" not in dewpilot("setup", "--yes").out
    assert "setup_key" not in written()
    keys = []
    for fresh in (True, False, True):
        if fresh:
            Path("settings.json").unlink()
        printed = dewpilot("setup", "--yes", "--display", "none").out
        keys.append(written()["setup_key"])
        assert f"has the password {keys[-1]}" in printed
    assert keys[0] == keys[1] != keys[2]


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("fan_m3_h=110cfm", 187),  # NIST SP 811: 1 ft³/min is 4.719474e-4 m³/s
        ("fan_m3_h=110 CFM", 187),
        ("fan_m3_h=1,200 cfm", 2039),
        ("fan_m3_h=187 m³/h", 187),
        ("fan_m3_h=187m3/h", 187),
        ("altitude_m=900ft", 274),
        ("altitude_m=5,280 feet", 1609),
        ("altitude_m=-282'", -86),
        ("altitude_m=274 m", 274),
    ],
)
def test_sizes_are_taken_in_us_units(dewpilot, typed, stored):
    dewpilot("setup", "--yes", "--set", typed)
    assert written() == {typed.partition("=")[0]: stored}


@pytest.mark.parametrize(
    ("typed", "complaint"),
    [
        ("fan_m3_h=900ft", "in m3/h, cfm"),
        ("fan_m3_h=9000cfm", "1cfm to 2943cfm"),
        ("altitude_m=274.5", "whole number"),
        ("altitude_m=1.000ft", "reads two ways"),
        ("altitude_m=1e999ft", "-1640ft to 16404ft"),
    ],
)
def test_a_size_that_is_refused_says_what_is_taken(dewpilot, typed, complaint):
    done = dewpilot("setup", "--yes", "--set", typed)
    assert done.status == 2 and complaint in done.err


def test_a_bare_size_on_a_fahrenheit_board_is_said_to_be_metric(dewpilot):
    done = dewpilot("setup", "--yes", "--units", "F", "--set", "fan_m3_h=110")
    assert "fan_m3_h is 110 m³/h (65cfm)" in done.err
