"""Files as the first release stored them. Every later one must open these very bytes."""

from dewpilot import bundle
from firmware.logbook.record import Record

VERSION_1 = {
    "settings.json": b'{"version": 1, "settings": {\n  "indoor_offset_rh": -3.5,\n'
    b'  "relay_active_low": true,\n  "relay_pin": 27\n}}\n',
    "relay.txt": b"v1 27 1 end\n",
    "data/history/000001.bin": b"dewpilot hist 1\n"
    + bytes.fromhex("c02d7567 d204 4c1d 06ff 1027 9427 b2 12")
    + bytes.fromhex("58020000 d204 4c1d 0080 0080 0080 00 03"),
    "data/events.txt": b'dewpilot events 1\n[1735732672, true, "sensor", "outdoor:no_answer"]\n',
    "data/totals.json": b'{"version": 1, "notices": [["watchdog", ""]], "rule": {"version": 1, '
    b'"totals": [7200, 3, 1500, 250000], "learned": {"sensors": "bme280 0 -350 dht22 0 0", '
    b'"fit": [40.0, 80.0, 260.0, 8.0, 36.0, 0.01]}}, "short_runs": 0}',
}


def test_version_1_opens_whole(simulate):
    parts = simulate(image=bundle.flash_image(VERSION_1)).run(5).parts
    status = parts.status
    assert status.chosen == {"indoor_offset_rh": -3.5, "relay_active_low": True, "relay_pin": 27}
    assert list(status.history.records()) == [
        Record(0x67752DC0, True, 12.34, 75.0, -2.5, 100.0, 1013.2, 0.5, "drying"),
        Record(600, False, 12.34, 75.0, None, None, None, 0, "outdoor_fault"),
    ]
    assert next(status.events.read()) == (1735732672, True, "sensor", "outdoor:no_answer")
    assert status.notices == [("watchdog", "")]
    assert (parts.controller.fan_seconds, parts.controller.starts) == (7200, 3)
    assert (parts.controller.litres, parts.controller.mould_index) == (1.5, 0.25)
    assert round(parts.controller.offset, 1) == 1.0  # where the stored line crosses zero
