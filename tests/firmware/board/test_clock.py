from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from firmware.board import summer_time
from tests.firmware.board_files import cut_power

ZONES = [
    ("eu", "Europe/Berlin", 60),
    ("eu", "Europe/London", 0),
    ("us", "America/Chicago", -360),
    ("au", "Australia/Adelaide", 570),
    ("nz", "Pacific/Auckland", 720),
]


@pytest.mark.parametrize(("rule", "name", "offset_min"), ZONES)
def test_summer_time_changes_when_the_tz_database_says(rule, name, offset_min):
    def in_summer(unix):
        return bool(datetime.fromtimestamp(unix, zone).dst())

    zone = ZoneInfo(name)
    for day in range(1_735_689_600, 1_735_689_600 + 12 * 365 * 86400, 86400):
        changes = in_summer(day) != in_summer(day + 86400)
        for unix in range(day - 1, day + 86400, 900 if changes else 86401):
            for moment in (unix, unix + 1):
                assert summer_time.in_force(rule, moment, 60 * offset_min) == in_summer(moment)


def test_local_time_follows_zone_and_summer_time(simulate):
    clock = simulate({"utc_offset_min": 60, "summer_time": "eu"}).run(1).status.clock
    clock.set(int(datetime(2040, 7, 1, 14, 30, tzinfo=ZoneInfo("Europe/Berlin")).timestamp()))
    assert clock.minute() == 14 * 60 + 30


@pytest.mark.parametrize("ds3231", [False, True])
def test_only_a_ds3231_keeps_the_time_over_a_power_cut(simulate, ds3231):
    simulation = simulate({"ds3231": ds3231}).run(1)
    simulation.commands.set_clock(1_800_000_000)
    cut_power(simulation, 1000)
    expected = pytest.approx(1_800_001_010, abs=2) if ds3231 else None
    assert simulation.run(1010).status.clock.unix() == expected
