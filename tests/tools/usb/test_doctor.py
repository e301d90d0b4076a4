import io
import json
import re

import pytest

from dewpilot.usb.findings import SENSOR_FAULTS
from firmware.sensing.sensor import CAUSES

DRY_ENOUGH = {"target_rh": 90}  # so that only the doctor moves the relay


def has(done, pattern):
    return re.search(pattern, done.out, re.MULTILINE)


def test_every_cause_has_its_mend():
    assert set(SENSOR_FAULTS) == set(CAUSES)


def test_a_sound_board_passes_and_gets_its_clock_set(dewpilot, plug_in):
    parts = {"outdoor_sensor": "sht4x", "outdoor_power_pin": 27, "wall_pin": 4, "ds3231": True}
    board = plug_in(DRY_ENOUGH | parts | {"hold_pin": 13}, weather=(7.0, 40.0), speed=3000)
    done = dewpilot("doctor", "--port", board.port)
    assert done.status == 0 and "FAIL" not in done.out
    assert has(done, r"^ok +Main bus +0x3c display, 0x68 ds3231, 0x76 bme280")
    assert has(done, r"^ok +Outdoor sensor +SHT4x: (7\.0|6\.9) °C (40|39)\.\d %")
    assert has(done, "^ok +Wall sensor") and has(done, "^note +DS3231 +had lost the time")
    assert board.trace("fan") == [True, False]
    board.assert_running()
    assert has(dewpilot("doctor", "--no-click", "--port", board.port), "^ok +DS3231")
    assert board.trace("fan") == [True, False]


def test_each_fault_comes_with_its_mend(dewpilot, plug_in):
    board = plug_in(
        {"outdoor_sensor": "aht20", "hold_pin": 13},
        wired={"outdoor_sensor": "sht3x", "display": "none"},
        files={"/data/crash.txt": b"Traceback:\nKeyError: 7\n", "/firmware/old.mpy": b"old"},
        prepare="world.chips['indoor'].chip_id = 0x58\nworld.set_hold(True)",
        speed=3000,
    )
    done = dewpilot("doctor", "--port", board.port)
    assert done.status == 1
    assert has(done, r"^FAIL +Indoor sensor +BME280 is really a BMP280.*\n +Return it")
    assert has(done, r"^FAIL +Outdoor sensor +AHT20 doesn't answer\n.*outdoor_sensor=sht3x")
    assert has(done, r"^FAIL +Display .*\n.*sda_pin is GPIO 21")
    assert has(done, r"^note +Firmware .*differ: 1\)\n +Run 'dewpilot deploy'")
    assert has(done, r"^note +Last crash.*\n.*\n +KeyError: 7")
    assert has(done, "^note +Relay +not clicked") and board.trace("fan") == []
    board.assert_running()


@pytest.mark.parametrize(("command", "left"), [("doctor", []), ("settings", ["watchdog"])])
def test_only_the_doctor_takes_notices_off_a_display_with_no_button(
    dewpilot, plug_in, command, left
):
    totals = b'{"version": 1, "notices": [["watchdog", ""]], "rule": null}'
    board = plug_in({"button_pin": None}, files={"/data/totals.json": totals}, speed=3000)
    assert dewpilot(command, "--port", board.port).status == 0
    board.assert_running()
    troubles = json.loads(board.files()["data/totals.json"])["troubles"]
    assert [it["code"] for it in troubles if not it["seen"]] == left


@pytest.mark.parametrize(
    ("bench", "finding"),
    [
        ({"version": (1, 20, 0)}, r"^FAIL +MicroPython.*\n +The board has MicroPython 1\.20\.0"),
        ({"installed": False}, "^FAIL +Firmware +is not installed"),
        ({"prepare": "board.wire(21).pull_low('water', True)"}, "^FAIL +Main bus +a line is held"),
        ({"files": {"/main.py": None}}, "^FAIL +Firmware .*cut short"),
    ],
)
def test_a_board_that_is_far_from_well(dewpilot, plug_in, bench, finding):
    done = dewpilot("doctor", "--port", plug_in(speed=3000, **bench).port)
    assert done.status == 1 and has(done, finding)


@pytest.mark.parametrize("command", ["doctor", "settings", "pull"])
def test_lost_settings_never_run_the_fan_against_the_hold_contact(
    dewpilot, plug_in, time_zone, command
):
    time_zone("CET-1")  # which the command would store
    board = plug_in(
        {"relay_active_low": True, "hold_pin": 13},
        files={"/settings.json": None, "/settings.good.json": None},
        prepare="world.set_hold(True)",
    )
    done = dewpilot(command, "--port", board.port)
    assert "settings are gone" in done.out + done.err
    files = board.files()
    assert True not in board.trace("fan")
    assert files["relay.txt"] == b"v1 26 1 end\n" and "settings.json" not in files


def test_losses_and_distrust_are_found_and_a_replaced_sensor_is_cleared(dewpilot, plug_in):
    totals = {"version": 1, "notices": [], "rule": None, "short_runs": 0, "fan_cleared": False}
    totals |= {"trust": {"outdoor dht22": [64 * 3600, 6] + [0] * 21}, "stock": []}
    events = b'dewpilot events 1\n[1745e17442, true, "resets", "4 in a row"]\n'
    files = {"/data/totals.json": json.dumps(totals).encode(), "/data/events.txt": events}
    board = plug_in(DRY_ENOUGH, files=files, speed=3000)
    done = dewpilot("doctor", "--no-click", "--port", board.port)
    assert has(done, "^note +Past trouble +lost: .*damaged lines")
    assert has(done, "^note +Past trouble +resets: .*undated")
    assert has(done, r"^note +Outdoor sensor .*earn trust.*\n.*--replaced outdoor")
    dewpilot("doctor", "--no-click", "--replaced", "outdoor", "--port", board.port)
    board.assert_running()
    probation = json.loads(board.files()["data/totals.json"])["trust"]["outdoor dht22"]["probation"]
    assert (probation["owed_s"], probation["strikes"]) == (0, 0)


def test_the_owner_picks_from_the_thermometers_in_range(dewpilot, plug_in, monkeypatch):
    board = plug_in({"indoor_sensor": "ble", "display": "none"}, weather=(7.0, 40.0), speed=3000)
    monkeypatch.setattr("sys.stdin", io.StringIO("1\n1\n9\n1\n2\n"))
    done = dewpilot("doctor", "--pick", "--no-click", "--port", board.port)
    assert has(done, "in range: 3") and has(done, "the same thermometer") and done.status == 0
    assert has(done, r"3  Govee H5075 A4:C1:38:A1:B2:C3: 21.6 °C 4\d.\d %, -\d\d dBm, battery 87")
    assert has(done, r"ok +Outdoor sensor +SwitchBot D7:C1:7D:5D:EB:43: 7.0 °C 40.0 %")
    stored = json.loads(board.files()["settings.json"])["settings"]
    assert (stored["outdoor_sensor"], stored["indoor_ble_address"]) == ("ble", "A4:C1:38:02:83:F4")


def test_a_swap_takes_key_and_calibration_along(dewpilot, plug_in, monkeypatch):
    chosen = {"indoor_sensor": "ble", "outdoor_sensor": "ble", "display": "none"}
    chosen |= {"indoor_ble_address": "a4c138000001", "indoor_ble_key": 32 * "7"}
    chosen |= {"outdoor_ble_address": "a4c138000002", "outdoor_offset_rh": -2.5}
    board = plug_in(chosen, speed=3000)
    monkeypatch.setattr("sys.stdin", io.StringIO("2\n1\n\n"))
    dewpilot("doctor", "--pick", "--no-click", "--port", board.port)
    stored = json.loads(board.files()["settings.json"])["settings"]
    assert (stored["indoor_ble_key"], stored["outdoor_ble_key"]) == ("", 32 * "7")
    assert (stored["indoor_offset_rh"], stored["outdoor_offset_rh"]) == (-2.5, 0)


def test_a_replaced_plug_is_forgotten(dewpilot, plug_in):
    plugged = {"fan_switch": "shelly", "fan_plug_host": "plug.local", "display": "none"}
    board = plug_in(plugged, files={"/data/plug-fan.json": b"{}"}, speed=3000)
    dewpilot("doctor", "--no-click", "--replaced", "fan-plug", "--port", board.port)
    board.assert_running()
    assert "data/plug-fan.json" not in board.files()
    assert b'"plug_replaced", "fan"' in board.files()["data/events.txt"]
