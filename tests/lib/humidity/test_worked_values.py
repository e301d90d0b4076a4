"""Each publication's worked values, with its errata applied, and values from standard tables."""

from decimal import Decimal

import pytest

import humidity
from humidity import amounts, atmosphere, comfort, convert
from humidity.published import cactus, curves, mander, sandoval, sensirion, tetens


def celsius(fahrenheit):
    return (fahrenheit - 32) / 1.8


def as_printed(text):
    """Equal to the last digit given."""
    return pytest.approx(float(text), abs=0.51 * 10 ** Decimal(text).as_tuple().exponent)


@pytest.mark.parametrize(
    ("function", "arguments", "printed"),
    [
        (sensirion.saturation_pressure, (25,), "31.60"),
        (sensirion.vapour_pressure, (25, 50), "15.800"),
        (sensirion.dew_point, (25, 50), "13.852"),
        (sensirion.absolute_humidity, (25, 50), "11.484"),
        (sensirion.mixing_ratio, (25, 50), "9.853"),
        (sensirion.rh_at, (25, 50, 20), "67.74"),
        (sensirion.humidex, (30, 70), "40.91"),
        (cactus.vapour_pressure, (25, 50), "15.835"),
        (cactus.mole_fraction, (25, 50), "0.015628"),
        (cactus.specific_humidity, (25, 50), "9.778"),
        (cactus.mixing_ratio, (25, 50), "9.874"),
        (cactus.absolute_humidity, (25, 50), "11.508"),
        (cactus.molecules_per_cm3, (25, 50), "3.8467e17"),
        (cactus.vapour_pressure, (-20, 100), "1.2539"),  # the sheet's ice curve gives the next
        (curves.lowe_ficke_ice, (-20,), "1.0317"),
        (mander.absolute_humidity, (6.2, 94), "6.913"),
        (mander.dew_point, (6.2, 94), "5.307"),
        (mander.absolute_humidity, (21.6, 55), "10.430"),
        (mander.dew_point, (21.6, 55), "12.182"),
        (tetens.saturation_pressure, (celsius(85),), "40.99"),
        (tetens.rh_from_dew_point, (celsius(85), celsius(65)), "51.33"),
        (tetens.dew_point, (celsius(60), 47), "4.283"),
        (sandoval.rel_to_abs, (298.15, 101325, 50), "0.009930"),
        (sandoval.rel_to_vol, (298.15, 101325, 50), "11.577"),
        (sandoval.rel_to_dpt, (298.15, 101325, 50), "13.859"),
        (sandoval.rel_to_dpt, (233.15, 101325, 100), "-40.0"),  # the paper's polynomial: -37.1
        (sandoval.rel_to_dpt, (293.15, 101325, 0), "-100.00"),
        (curves.sonntag, (25,), "31.699"),
        (curves.sonntag_ice, (-20,), "1.0324"),
        (curves.magnus_ice, (-20,), "1.0326"),
        (curves.august_roche_magnus, (20,), "23.334"),
        (curves.wexler, (20,), "23.385"),
        (curves.tetens, (20,), "23.4"),  # FAO 56, annex 2, table 2.3
        (curves.tetens, (35,), "56.2"),
        (humidity.precise.saturation_pressure, (-10,), "2.8645"),  # Murphy and Koop
        (amounts.molar_density, (25,), "40.874"),
        (atmosphere.pressure_at_altitude, (1000,), "898.75"),  # the standard atmosphere
        (atmosphere.pressure_at_altitude, (5000,), "540.2"),
        (atmosphere.pressure_at_altitude, (0, 1030), "1030.00"),
        (atmosphere.sea_level_pressure, (900, 1000, 10), "1014.05"),
        (convert.to_fahrenheit, (-40,), "-40.000"),
        (convert.to_fahrenheit, (37,), "98.600"),
        (convert.to_celsius, (212,), "100.000"),
    ],
)
def test_worked_value(function, arguments, printed):
    assert function(*arguments) == as_printed(printed)


@pytest.mark.parametrize(
    ("function", "fahrenheit", "rh", "printed"),
    [
        (comfort.heat_index, 70, 50, "69.05"),  # the simple form
        (comfort.heat_index, 90, 70, "105.92"),  # Rothfusz
        (comfort.heat_index, 100, 10, "94.12"),  # the dry adjustment
        (comfort.heat_index, 82, 95, "93.97"),  # the humid adjustment
        (comfort.summer_simmer_index, 80, 60, "91.99"),
    ],
)
def test_comfort_in_fahrenheit(function, fahrenheit, rh, printed):
    assert 1.8 * function(celsius(fahrenheit), rh) + 32 == as_printed(printed)


def test_the_heat_index_of_cold_air_is_near_its_temperature():
    assert comfort.heat_index(1.1, 94) == pytest.approx(1.1, abs=1.5)


# These publications use other curves, and most leave out the enhancement factor of 0.45 %.
@pytest.mark.parametrize(
    ("function", "arguments", "published", "within"),
    [
        (convert.rh_at, (25, 50, 20), 67.74, 0.05),
        (convert.rh_from_dew_point, (celsius(85), celsius(65)), 51.33, 0.1),
        (convert.rh_from_wet_bulb, (30, 20, 1013), 39.7, 0.1),
        (convert.rh_over_ice, (-20, 100), 100 * 1.2550 / 1.0325, 0.15),
        (amounts.specific_humidity, (25, 50), 9.778 * 1.0045, 0.01),
        (amounts.mole_fraction, (25, 50), 0.015628 * 1.0045, 2e-5),
        (amounts.molecules_per_cm3, (25, 50), 3.8467e17 * 1.005, 5e14),
        (amounts.vapour_pressure_deficit, (25, 50), 3.1699 / 2, 0.001),
        (amounts.vapour_pressure_deficit, (25, 50, 20), 2.3393 - 3.1699 / 2, 0.001),
        (amounts.vapour_pressure_deficit, (25, 100), 0, 0),
        (comfort.humidex, (30, 70), 40.91, 0.1),
        (atmosphere.cloud_base, (25, 50), 125 * (25 - 13.859), 2),
    ],
)
def test_derived_quantity_is_near_the_published_value(function, arguments, published, within):
    assert function(*arguments) == pytest.approx(published, abs=within)


def test_a_rounded_figure_for_saturated_air_counts_as_saturated():
    assert convert.rh_from_absolute(20, 17.4) == 100
    assert convert.rh_from_mixing(20, 14.8) == 100
    assert convert.rh_from_dew_point(19.96, 20) == convert.rh_from_wet_bulb(19.96, 20) == 100
