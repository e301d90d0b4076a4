import pytest

from dewpilot.setup import zone

JULY_2027 = 1_814_400_000
BERLIN = "CET-1CEST,M3.5.0,M10.5.0/3"


# The rules are the last lines of the tz database's files.
@pytest.mark.parametrize(
    ("rule", "offset_min", "summer_time", "all_year"),
    [
        (BERLIN, 60, "eu", True),
        ("IST-1GMT0,M10.5.0,M3.5.0/1", 0, "eu", True),  # Dublin counts winter as the exception
        ("EST5EDT,M3.2.0,M11.1.0", -300, "us", True),
        ("ACST-9:30ACDT,M10.1.0,M4.1.0/3", 570, "au", True),
        ("NZST-12NZDT,M9.5.0,M4.1.0/3", 720, "nz", True),
        ("IST-5:30", 330, "none", True),
        ("IST-2IDT,M3.4.4/26,M10.5.0", 180, "none", False),  # Jerusalem, in summer
    ],
)
def test_the_computers_zone_is_put_in_the_boards_terms(
    time_zone, rule, offset_min, summer_time, all_year
):
    time_zone(rule)
    expected = {"utc_offset_min": offset_min, "summer_time": summer_time}
    assert zone.of_computer(JULY_2027) == (expected, all_year)


def test_a_zone_that_the_owner_chose_stays(time_zone):
    time_zone(BERLIN)
    assert zone.filled_in({"utc_offset_min": 0}) == {"utc_offset_min": 0}
    assert zone.filled_in({}) == {"utc_offset_min": 60, "summer_time": "eu"}
