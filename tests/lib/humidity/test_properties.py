"""What holds for every air: round trips, order, the ends of the scale, and refusals."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import humidity
from dewpilot.bench.humidity.accuracy import TARGETS, single_precision
from humidity import convert, precise
from humidity.published import mander, sensirion, tetens
from tests.lib.humidity.surface import ARGUMENTS, PUBLIC, good_arguments, parameters

temperatures = st.floats(-60, 100)
humidities = st.floats(0, 100)
pressures = st.floats(250, 1200)
both_tiers = pytest.mark.parametrize("tier", [humidity, precise], ids=["lean", "precise"])
quick = settings(max_examples=80)

RISING = [name for name in TARGETS if name not in ("saturation_pressure", "air_density")]


def call(function, *air):
    return function(*air[: len(parameters(function))])


def boils(t, rh, p):
    return humidity.vapour_pressure(t, rh) > 0.95 * p


@quick
@given(temperatures, humidities, pressures)
def test_every_measure_leads_back_to_the_same_rh(t, rh, p):
    assume(not boils(t, rh, p))
    absolute, mixing = humidity.absolute_humidity(t, rh), humidity.mixing_ratio(t, rh, p)
    assert convert.rh_from_absolute(t, absolute) == pytest.approx(rh, abs=1e-9)
    assert convert.rh_from_mixing(t, mixing, p) == pytest.approx(rh, abs=1e-9)
    assert convert.mixing_from_absolute(t, absolute, p) == pytest.approx(mixing)
    assert convert.absolute_from_mixing(t, mixing, p) == pytest.approx(absolute)
    wet_bulb = humidity.wet_bulb(t, rh, p)
    assert convert.rh_from_wet_bulb(t, wet_bulb, p) == pytest.approx(rh, abs=0.01)
    if (dew := humidity.dew_point(t, rh)) > -100:
        assert convert.rh_from_dew_point(t, dew) == pytest.approx(rh, rel=1e-7)
        assert convert.rh_from_frost_point(t, humidity.frost_point(t, rh)) == pytest.approx(rh)


@quick
@given(temperatures, st.floats(1, 100), temperatures)
def test_warming_keeps_the_dew_point_and_cooling_undoes_it(t, rh, other):
    cold, warm = sorted((t, other))
    warmed = convert.rh_at(cold, rh, warm)
    assert convert.rh_at(warm, warmed, cold) == pytest.approx(rh)
    assert humidity.dew_point(warm, warmed) == pytest.approx(humidity.dew_point(cold, rh), abs=1e-6)


@both_tiers
@quick
@given(temperatures, humidities, pressures, st.floats(0, 20), st.floats(0, 20))
def test_more_warmth_or_more_rh_never_means_less_water(tier, t, rh, p, more_t, more_rh):
    wetter = (min(t + more_t, 100), min(rh + more_rh, 100), p)
    assume(not boils(*wetter))
    for name in RISING:
        slack = 0.001 if name == "wet_bulb" else 1e-9  # where its solver stops
        function = getattr(tier, name)
        assert call(function, *wetter) >= call(function, t, rh, p) - slack, name
    assert tier.air_density(*wetter) <= tier.air_density(t, rh, p) + 1e-9


@both_tiers
def test_nothing_steps_back_across_freezing(tier):
    for rh in (5, 50, 100):
        for name in ["saturation_pressure", *RISING]:
            values = [call(getattr(tier, name), t / 20, rh, 1000) for t in range(-20, 220)]
            assert np.diff(values).min() > 0, (name, rh)


@both_tiers
@quick
@given(st.floats(0.1, 100), humidities, pressures)
def test_the_wet_bulb_lies_between_the_dew_point_and_the_air(tier, t, rh, p):
    assume(not boils(t, rh, p))
    assert call(tier.dew_point, t, rh, p) - 0.02 <= tier.wet_bulb(t, rh, p) <= t + 0.001


@quick
@given(temperatures, humidities, pressures)
def test_moisture_is_the_three_functions_in_one(t, rh, p):
    assume(not boils(t, rh, p))
    apart = humidity.dew_point(t, rh), humidity.absolute_humidity(t, rh)
    assert humidity.moisture(t, rh, p) == (*apart, humidity.mixing_ratio(t, rh, p))


def test_every_reading_in_range_has_a_moisture_in_single_precision():
    with single_precision():
        for t in np.linspace(-60, 100, 33, dtype=np.float32):
            for rh in np.float32([0, 1e-44, 1e-6, 0.01, 1, 50, 99.99999, 100]):
                for p in np.float32([250, 300, 578, 1200]):
                    dew, absolute, mixing = humidity.moisture(t, rh, p)
                    assert -100 <= dew <= t and 0 <= absolute < 600 and 0 <= mixing <= 1e12


@both_tiers
@pytest.mark.parametrize("t", [-60, -5, 0, 21.6, 85])
def test_the_ends_of_the_scale(tier, t):
    assert tier.dew_point(t, 0) == tier.frost_point(t, 0) == humidity.LOWEST_DEW_POINT == -100
    assert tier.dew_point(t, 1e-300) == tier.frost_point(t, 1e-300) == -100
    assert (
        tier.vapour_pressure(t, 0) == tier.absolute_humidity(t, 0) == tier.mixing_ratio(t, 0) == 0
    )
    assert convert.rh_from_dew_point(t, -100) == convert.rh_from_frost_point(t, -100) == 0
    assert t - 1e-6 < tier.dew_point(t, 100) <= t
    if t >= 0:
        assert tier.wet_bulb(t, 100) == pytest.approx(t, abs=0.001)
    else:  # saturated over water is supersaturated over ice
        assert t < tier.wet_bulb(t, 100) < tier.frost_point(t, 100)


@pytest.mark.parametrize("source", [sensirion, mander, tetens])
def test_published_dew_points_stop_at_the_same_floor(source):
    assert source.dew_point(20, 0) == source.dew_point(20, 1e-30) == -100


@both_tiers
def test_where_a_wet_and_a_frozen_bulb_both_balance_the_wet_one_is_returned(tier):
    rh = convert.rh_from_wet_bulb(7, -0.1)
    assert 0.1 < tier.wet_bulb(7, rh) < 0.6


@both_tiers
@pytest.mark.parametrize("name", ["mixing_ratio", "wet_bulb", "air_density", "enthalpy"])
def test_more_vapour_than_the_pressure_allows_is_refused(tier, name):
    with pytest.raises(ValueError, match="rh must be 0 to 51 % where water boils, got 100"):
        getattr(tier, name)(85, 100, 300)  # 300 of 579 hPa


@pytest.mark.parametrize("function", PUBLIC, ids=lambda f: f"{f.__module__}.{f.__name__}")
def test_every_bad_argument_is_refused_by_name_with_its_range(function):
    good = good_arguments(function)
    assert np.isfinite(function(**good)).all()
    for name in good:
        for bad in (*ARGUMENTS[name][1:], math.nan, math.inf, -math.inf):
            with pytest.raises(ValueError, match=rf"^{name} must be \S+ to \S+ .+, got {bad}$"):
                function(**good | {name: bad})
