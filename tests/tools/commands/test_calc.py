import json
import shlex

import pytest

from dewpilot import quantities
from dewpilot.cli import main
from dewpilot.errors import UserError


@pytest.fixture
def calc(capsys):
    def run(line):
        assert main(["calc", *shlex.split(line)]) == 0
        output = capsys.readouterr().out
        return json.loads(output) if "--json" in line else output

    return run


def test_the_plain_case_prints_every_quantity(calc):
    lines = {line[:27].strip(): line[27:].split() for line in calc("21.6 --rh 55").splitlines()}
    assert lines["Dew point"] == ["12.18", "°C", "53.9", "°F"]  # Mander's example: 12.182
    assert lines["Frost point"][0] == "-"
    assert {quantity.label for quantity in quantities.named("all")} < set(lines)


# Sandoval's example, 25 °C and 50 %; the wet bulb is CoolProp's.
@pytest.mark.parametrize(
    "measure",
    ["--rh 50", "--dew-point 13.859", "--absolute 11.577", "--mixing 9.930", "--wet-bulb 17.884"],
)
def test_any_one_measure_gives_the_same_air(calc, measure):
    air = calc(f"25 {measure} --json")
    assert air["rh"] == pytest.approx(50, abs=0.07)
    assert air["absolute_g_m3"] == pytest.approx(11.577, abs=0.02)
    assert air["frost_point_c"] is None


@pytest.mark.parametrize(
    ("line", "key", "value"),
    [
        ("71F --rh 55", "temperature_c", 21.667),
        ("'71 °f' --rh 55", "temperature_c", 21.667),
        ("21,6 --rh 55", "temperature_c", 21.6),
        ("21.6℃ --rh 55", "temperature_c", 21.6),
        ("-5 --rh 55", "temperature_c", -5),
        ("--rh 55 -5,5", "temperature_c", -5.5),
        ("−.5 --rh 55", "temperature_c", -0.5),
        ("-4F --rh 55", "temperature_c", -20),
        ("212F --rh 5", "temperature_c", 100),
        ("295.15K --rh 55", "temperature_c", 22),
        ("20 --rh '55,5 %'", "rh", 55.5),
        ("20 --rh 0", "dew_point_c", -100),
        ("0 --dew-point -3,5", "dew_point_c", -3.5),
        ("71F --dew-point 50", "dew_point_c", 10),
        ("71F --dew-point 12C", "dew_point_c", 12),
        ("20 --absolute 9g/m³", "absolute_g_m3", 9),
        ("20 --mixing 9 --pressure 700", "mixing_g_kg", 9),
        ("20 --rh 5 --pressure 95kPa", "pressure_hpa", 950),
        ("20 --rh 5 --pressure 950mb", "pressure_hpa", 950),
        ("20 --rh 5 --pressure 29.92inHg", "pressure_hpa", 1013.21),
        ("20 --rh 5 --altitude 1000", "pressure_hpa", 898.75),
        ("20 --rh 5 --altitude 5000ft", "pressure_hpa", 843.07),
        ("1.1 --rh 94", "simmer_c", None),
        ("85 --rh 94", "heat_index_c", None),
    ],
)
def test_numbers_are_read_as_people_type_them(calc, line, key, value):
    assert calc(f"{line} --json")[key] == pytest.approx(value, abs=0.005)


def test_warm_summer_air_of_lower_rh_dampens_a_cellar(calc):
    line = "20 --rh 60 --outdoor 25 --outdoor-rh 50"
    result = calc(f"{line} --json")
    assert result["wetter"] == "outdoor"
    assert result["outdoor"]["temperature_c"] == 25
    assert result["rh_after_airing"] == pytest.approx(67.74, abs=0.05)  # Sensirion's example
    assert "Airing dampens the room: at 20.0 °C it goes from 60.0 % to 67.7 %." in calc(line)


def test_cold_air_with_more_grams_per_cubic_metre_can_still_dry(calc):
    result = calc("20 --dew-point 4.5 --outdoor 4 --outdoor-rh 100 --json")
    assert result["outdoor"]["absolute_g_m3"] > result["absolute_g_m3"]
    assert result["wetter"] == "indoor"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("14 --rh 80 --outdoor -2 --outdoor-rh 95", "The indoor air holds more water"),
        ("10 --rh 80 --outdoor 28 --outdoor-rh 70", "to 100 %, and water condenses"),
        ("20 --dew-point 5 --outdoor 9 --outdoor-dew-point 5", "Both hold the same water"),
    ],
)
def test_the_advice(calc, line, words):
    assert words in calc(line)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("20", "one of the arguments --rh"),
        ("20 --rh 50 --dew-point 9", "not allowed with"),
        ("20 --rh 50 --pressure 900 --altitude 900", "not allowed with"),
        ("warm --rh 50", "must be a number"),
        ("nan --rh 50", "must be a number"),
        ("20 --rh ''", "--rh must be a number"),
        ("20 --rh 50F", "bare or in %"),
        ("293.15 --rh 50", "must be -60 to 100 °C, not 293.15"),
        ("20 --rh 101", "--rh must be 0 to 100 %, not 101"),
        ("20 --rh 1e999", "--rh must be 0 to 100 %"),
        ("20 --dew-point 25", "--dew-point must be -100 to 20 °C, not 25"),
        ("68F --dew-point 77", "not 77 (25 °C)"),
        ("20 --wet-bulb 2", "--wet-bulb must be 5.8"),
        ("20 --absolute 30", "--absolute must be 0 to 17.3"),
        ("20 --rh 50 --pressure 101325", "--pressure must be 250 to 1200 hPa"),
        ("20 --rh 50 --altitude 20000", "--altitude must be -500 to 9000 m"),
        ("20 --rh 50 --altitude 1,500", "reads two ways"),
        ("95 --rh 100 --altitude 3000", "where water boils"),
        ("20 --rh 50 --outdoor 5", "temperature and humidity"),
        ("20 --rh 50 --outdoor-rh 5", "temperature and humidity"),
        ("20 --rh 50 --outdoor 5 --outdoor-rh 120", "--outdoor-rh must be 0 to 100 %"),
    ],
)
def test_bad_input_gets_one_line(capsys, line, words):
    assert main(["calc", *shlex.split(line)]) == 2
    output = capsys.readouterr()
    assert output.out == "" and output.err.count("\n") == 1 and words in output.err


def test_quantities_answer_to_their_names_columns_and_labels():
    chosen = quantities.named("wet-bulb, VPD,wet_bulb_c,Vapor pressure,")
    assert [quantity.name for quantity in chosen] == ["wet_bulb", "vpd", "vapour"]
    with pytest.raises(UserError, match=r"'dewiness'.*dew_point"):
        quantities.named("dewiness")


def test_a_quantity_is_written_to_its_own_digits():
    dew_point, molecules = quantities.named("dew_point,molecules")
    assert [dew_point.format(value) for value in (12.346, -0.001, None)] == ["12.35", "0.00", ""]
    assert molecules.format(3.8467e17) == "3.847e+17"
