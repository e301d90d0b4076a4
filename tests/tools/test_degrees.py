import json
from pathlib import Path

import pytest

from dewpilot import options


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("indoor_min_c=47F", 8.33),
        ("indoor_min_c=50 °f", 10),
        ("outdoor_min_c=−4℉", -20),
        ("outdoor_min_c=-40F", -40),
        ("indoor_min_c=8,5C", 8.5),
        ("indoor_min_c=8", 8),
        ("margin_k=9F", 5),
        ("margin_k=2 °C", 2),
        ("margin_k=2K", 2),
        ("indoor_offset_k=0F", 0),
        ("role=Terrarium", "habitat"),
        ("role=weather", "display"),
        ("temperature_unit=Fahrenheit", "F"),
        ("language=English", "en"),
    ],
)
def test_values_as_people_type_them(typed, stored):
    assert list(options.parse_assignments([typed]).values()) == [stored]


def test_a_bare_number_is_celsius_and_a_fahrenheit_board_hears_so(dewpilot):
    done = dewpilot("setup", "--yes", "--units", "F", "--set", "outdoor_min_c=15")
    assert "outdoor_min_c is 15 °C (59 °F)" in done.err
    assert "32 °F to 77 °F" in dewpilot("setup", "--yes", "--set", "indoor_min_c=47").err
    assert dewpilot("setup", "--yes", "--set", "target_rh=55F").status == 2


def test_calc_hints_at_fahrenheit_and_shows_no_wild_heat_index(dewpilot):
    done = dewpilot("calc", 55, "--rh", 70)
    assert "55F" in done.err and "off its scale" in done.out
    assert dewpilot("calc", "55C", "--rh", 70).err == ""
    assert json.loads(dewpilot("calc", 55, "--rh", 70, "--json").out)["temperature_c"] == 55


def test_a_log_in_fahrenheit_is_drawn_in_it(dewpilot):
    rows = "".join(f"2025-06-01 0{hour}:00,{66 + hour},60\n" for hour in range(5))
    Path("log.csv").write_text("time,Temperature (F),RH (%)\n" + rows)
    assert dewpilot("plot", "log.csv", "-o", "log.svg").status == 0
    picture = Path("log.svg").read_text("utf-8")
    assert "Temperature, °F" in picture and "<!-- 70 -->" in picture
