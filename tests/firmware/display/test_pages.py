"""What the pages say, read off the glass, with known airs at the sensor chips."""

import pytest

from dewpilot.logs.read.weather import Weather
from tests.firmware.display.glass import (
    NOON,
    hang_sensors_in,
    press,
    sees,
    shows,
    simulation,
    turn_to,
)

# Two chips that resolve finer than the display, and are read as soon as they measure.
BOARD = {"outdoor_sensor": "sht4x", "sample_s": 10}
STANDALONE = BOARD | {"role": "display"}
FAHRENHEIT = {"temperature_unit": "F"}


def in_airs(settings, indoor, outdoor=None, **options):
    sim = hang_sensors_in(simulation(settings, **options), indoor, outdoor)
    for chip in sim.world.chips.values():
        chip.NOISE = (0, 0)
    sim.run(1).load("firmware.sensing.stuck").StuckDetector.frozen = lambda *_: (
        False
    )  # as it would seem
    return sim.run(59)


def test_the_overview_shows_both_airs_and_the_fan():
    # The dew points and g/m³ are PsychroLib's.
    with in_airs(BOARD, (15, 80), (12, 48)) as sim:
        sees(sim, "Indoors", "15.0°C", "80%", "11.6°", "10.3")
        sees(sim, "Outdoors", "12.0°C", "48%", "1.3°", "5.1")
        sees(sim, "ON", "Fan dries the room")


@pytest.mark.parametrize(("outdoor", "tip"), [((12, 50), "right"), ((25, 60), "left")])
def test_the_label_points_to_the_drier_air(outdoor, tip):
    with in_airs(BOARD, (15, 80), outdoor) as sim:
        top, middle = (sim.world.panel.pixels()[y][40:85] for y in (0, 4))
        left, right = top.index("#") - middle.index("#"), middle.rindex("#") - top.rindex("#")
        assert (right > left) == (tip == "right")


def test_a_dew_point_below_zero_keeps_its_sign():
    with in_airs(BOARD, (20, 20), (12, 100)) as sim:
        sees(sim, "-3.6°", "100%", "12.0°", "OFF")


def test_a_value_just_below_zero_has_no_sign():
    with in_airs(BOARD, (15, 80), (-0.03, 50)) as sim:
        sees(sim, "0.0°C")
        assert not shows(sim.world.panel.pixels(), "-0.0°C")


@pytest.mark.parametrize(("outdoor_c", "gap"), [(10, "+9.0"), (15, "0.0")])
def test_a_difference_in_fahrenheit_is_only_scaled(outdoor_c, gap):
    with in_airs(STANDALONE | FAHRENHEIT, (15, 100), (outdoor_c, 100)) as sim:
        sees(sim, "59.0°F")
        sees(turn_to(sim, "window"), gap, "°F")


@pytest.mark.parametrize(
    ("air", "settings", "texts"),
    [
        ((1.1, 94), {}, ["1.1", "no frost", "100"]),  # no heat index in the cold
        ((32.22, 70), FAHRENHEIT, ["105.9"]),  # the weather service's table has 106 °F
        ((-10, 60), {}, ["-14.6", "800"]),
        ((50, 95), {}, ["--"]),
    ],
)
def test_feels_like_frost_point_and_cloud_base(air, settings, texts):
    with in_airs(STANDALONE | settings, (20, 50), air) as sim:
        sees(turn_to(sim, "comfort"), *texts)


def test_cold_muggy_looking_air_would_still_dry_a_warm_room():
    with in_airs(STANDALONE, (20, 60), (5, 90)) as sim:
        sees(sim, "Open to dry")
        sees(turn_to(sim, "window"), "Open the window to dry", "60%", "34%")


def test_warm_dry_looking_air_would_wet_a_cellar():
    with in_airs(STANDALONE, (12, 80), (28, 45)) as sim:
        sees(turn_to(sim, "window"), "Keep the window shut", "100%")


@pytest.mark.parametrize(("unit", "text"), [("hPa", "1014.1"), ("inHg", "29.95")])
def test_pressure_is_reduced_to_sea_level(unit, text):
    settings = STANDALONE | {"altitude_m": 1000, "pressure_unit": unit}
    with in_airs(settings, (20, 50, 900.05), (10, 50)) as sim:
        sees(turn_to(sim, "pressure"), "Sea-level pressure", text, unit, "No trend yet")


def test_with_no_altitude_the_pressure_is_not_said_to_be_the_sea_levels():
    with in_airs(STANDALONE, (20, 50, 900.0), (10, 50)) as sim:
        sees(turn_to(sim, "pressure"), "Pressure", "900.0")


@pytest.mark.parametrize("clock_set", [True, False])
def test_the_trend_is_the_change_in_three_hours(clock_set):
    falling = Weather([(10, 60, 1000 if hour < 2 else 996) for hour in range(8)], NOON)
    settings = STANDALONE | {"sample_s": 300}
    with simulation(settings, weather=falling, clock_set=clock_set) as sim:
        sees(turn_to(sim.run(3.5 * 3600), "pressure"), "-4.0 in 3 h", "falling")


@pytest.mark.parametrize("sample_s", [450, 500])
def test_samples_out_of_step_with_the_history_leave_no_hole_in_trend_or_plot(sample_s):
    settings = STANDALONE | {"outdoor_sensor": "none", "sample_s": sample_s}
    with hang_sensors_in(simulation(settings, start_hour=NOON - 4), (20, 50)) as sim:
        turn_to(sim.run(4 * 3600), "pressure")
        for _ in range(6):
            sees(sim.run(sample_s), "steady")
        turn_to(sim, "plot")
        for _ in range(6):
            curve = [row[109:124] for row in sim.run(sample_s).world.panel.pixels()[12:50]]
            assert all("#" in column for column in zip(*curve, strict=True))


def test_extremes_keep_a_short_peak_and_begin_again_at_midnight():
    settings = STANDALONE | {"display_sleep": "06:00"}
    with in_airs(settings, (20, 50), (5, 60), start_hour=NOON + 11) as sim:
        hang_sensors_in(sim, (21, 55)).run(40)
        hang_sensors_in(sim, (19, 45)).run(1200)
        sees(turn_to(sim, "extremes"), "Today", "19.0°", "21.0°", "45%", "55%")
        sim.run(2400)
        sees(sim, "19.0°")
        assert not shows(sim.world.panel.pixels(), "21.0°")


def test_extremes_outlast_a_restart():
    with in_airs(STANDALONE | {"sample_s": 30}, (25, 50), (5, 60)) as sim:
        sim.run(2400).board.timeline.after(0, sim.commands.restart)
        hang_sensors_in(sim, (20, 50)).run(200)
        sees(turn_to(sim, "extremes"), "20.0°", "25.0°")


def test_the_plot_puts_a_step_at_its_hour():
    settings = STANDALONE | {"outdoor_sensor": "none", "sample_s": 300}
    with hang_sensors_in(simulation(settings, start_hour=NOON - 8), (10.5, 50)) as sim:
        hang_sensors_in(sim.run(6 * 3600), (19.5, 50)).run(6 * 3600)
        sees(turn_to(sim, "plot"), "20", "10")
        pixels = sim.world.panel.pixels()
    # 108 columns hold 24 hours, and 40 rows hold 10 to 20 °C.
    high, low = (pixels[y][19:127] for y in (13, 48))
    assert (low.index("#"), low.rindex("#")) == pytest.approx((54, 81), abs=2)
    assert (high.index("#"), high.rindex("#")) == pytest.approx((81, 107), abs=2)


@pytest.mark.parametrize(
    ("settings", "pages"),
    [
        ({}, "overview large fan plot extremes comfort pressure window system"),
        ({"role": "habitat"}, "overview large fan plot extremes system"),
        (
            {"role": "display", "indoor_sensor": "sht4x", "outdoor_sensor": "none"},
            "weather overview large plot extremes comfort system",
        ),
    ],
)
def test_only_fitting_pages_appear(settings, pages):
    with simulation(settings).run(70) as sim:
        seen = [sim.parts.screen.state.page] + [
            press(sim).parts.screen.state.page for _ in range(14)
        ]
    assert list(dict.fromkeys(seen)) == pages.split()


def test_language_and_units_change_without_a_restart():
    with in_airs(BOARD, (15, 80), (25, 60)) as sim:
        changes = {"language": "de"} | FAHRENHEIT
        sim.board.timeline.after(0, lambda: sim.commands.change_settings(changes))
        sees(sim.run(1), "Außen", "77.0°F", "AUS", "Außen feuchter")
