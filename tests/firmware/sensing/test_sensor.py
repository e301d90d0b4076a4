import math
import random

import psychrolib
import pytest

from dewpilot.simulator.job import greensboro
from firmware.sensing.sensor import CAUSES, Sensor
from firmware.settings import schema

HOUR = 3600
DAY = 24 * HOUR
SPACINGS = [10, 30, 60, 600, HOUR]
STEADY = (14.0, 80.0)
WILD = [(14.0, 25.0), (35.0, 80.0), (-20.0, 80.0), (-140.7, 100.0), (14.0, 0.0), (math.nan, 50.0)]


def gauge_for(spacing_s=30, name="outdoor", **chosen):
    return Sensor(name, schema.complete(chosen), max(120, 3 * spacing_s))


def feed(sensor, readings, spacing_s=30, start=0):
    """The trusted raw reading after each one that is offered."""
    trusted = []
    for index, reading in enumerate(readings):
        sensor.offer(start + index * spacing_s, *reading)
        trusted.append(sensor.raw)
    return trusted


def first_hour_of(state, sensor, reading_at, days, spacing_s=600):
    for now in range(0, days * DAY, spacing_s):
        sensor.offer(now, *reading_at(now))
        if state in (sensor.fault, sensor.warning):
            return now / HOUR
    return None


def daily_wave(now, swing_k):
    return round(12 + swing_k / 2 * math.sin(2 * math.pi * now / DAY), 1)


@pytest.mark.parametrize("spacing_s", SPACINGS)
@pytest.mark.parametrize("position", [0, 1, 2, 5])
def test_one_wild_reading_is_never_used_and_costs_at_most_one_sample(spacing_s, position):
    for wild in WILD:
        readings = [STEADY] * 9
        readings[position] = wild
        trusted = feed(gauge_for(spacing_s), readings, spacing_s)
        assert set(trusted[:2]) <= {None, STEADY}
        assert set(trusted[2:]) == {STEADY}


@pytest.mark.parametrize("spacing_s", SPACINGS)
@pytest.mark.parametrize("gap", [2, 5, 1000])
def test_a_gap_lets_no_wild_reading_through(spacing_s, gap):
    for wild in WILD:
        sensor = gauge_for(spacing_s)
        feed(sensor, [STEADY] * 3, spacing_s)
        after_wild, after_good = feed(sensor, [wild, STEADY], spacing_s, (2 + gap) * spacing_s)
        assert after_wild in (None, STEADY)
        assert after_good == STEADY


@pytest.mark.parametrize("last_heard", [[], [WILD[0]]], ids=["trusted", "doubted"])
def test_a_reading_from_before_a_long_silence_vouches_for_nothing(last_heard):
    sensor, before = gauge_for(), [STEADY] * 3 + last_heard
    feed(sensor, before)
    for now in range(120, DAY, 600):
        sensor.fail(now, "no_answer")
    today = (22.0, 70.0)
    assert feed(sensor, [before[-1], today, today], start=DAY) == [None, None, today]


def test_a_source_that_speaks_once_in_two_hours_comes_back_after_a_silence():
    sensor = gauge_for(2 * HOUR)
    for now in range(0, DAY + 3 * HOUR, 600):
        if now in (0, 2 * HOUR, DAY, DAY + 2 * HOUR):
            sensor.offer(now, *STEADY)
        sensor.refresh(now)
    assert sensor.raw == STEADY


@pytest.mark.parametrize("spacing_s", [30, 60, 600])
def test_wild_readings_that_end_the_trust_are_named_as_the_cause(spacing_s):
    sensor = gauge_for(spacing_s)
    for index, reading in enumerate([STEADY] * 3 + WILD[:3] * 2):
        sensor.refresh(index * spacing_s)
        if sensor.fault not in (None, "starting"):
            break
        sensor.offer(index * spacing_s, *reading)
    assert sensor.fault == "erratic"


def test_a_wild_pressure_is_doubted_and_an_impossible_one_is_dropped():
    sensor = gauge_for()
    feed(sensor, [(*STEADY, 990), (*STEADY, 990), (*STEADY, 719)])
    assert sensor.air.pressure == 990
    assert sensor.offer(90, *STEADY, 99000)
    assert sensor.air.pressure is None


def test_a_jump_after_misting_is_taken_once_it_holds():
    before, after = (26, 66.8), (26, 78.0)
    trusted = feed(gauge_for(name="indoor"), [before] * 3 + [after] * 2)
    assert trusted[2:] == [before, before, after]


def test_a_leap_that_no_air_makes_must_come_three_times():
    leap = (-10.0, 80.0)
    assert set(feed(gauge_for(), [STEADY] * 3 + [leap] * 2 + [STEADY])[1:]) == {STEADY}
    assert feed(gauge_for(), [STEADY] * 3 + [leap] * 3)[3:] == [STEADY, STEADY, leap]


@pytest.mark.parametrize("step", [(0, 8), (0, 20), (1.5, -3), (2.5, -6), (-2, 4)])
def test_a_fast_ramp_never_costs_the_trust(step):
    ramp = [(20 + step[0] * n, min(40 + step[1] * n, 98) + 30 * (step[1] < 0)) for n in range(9)]
    trusted = feed(gauge_for(), ramp[:1] * 2 + ramp + ramp[-1:])
    assert None not in trusted[1:]
    assert trusted[-1] == ramp[-1]


@pytest.mark.parametrize(
    ("spacing_s", "after"), [(600, (22, 60)), (HOUR, (18, 90)), (3 * HOUR, (14, 95))]
)
def test_a_front_passes_at_once_when_rows_are_far_apart(spacing_s, after):
    assert feed(gauge_for(spacing_s), [(24, 50), (24, 50), after], spacing_s)[-1] == after


def test_whole_number_steps_pass_even_in_dry_air():
    readings = [(20, 5), (20, 5), (20, 4), (21, 4), (21, 3), (20, 4)]
    assert feed(gauge_for(), readings)[1:] == readings[1:]


@pytest.mark.parametrize(("sample_s", "limit_s"), [(5, 120), (30, 120), (60, 180), (600, 1800)])
def test_a_reading_lasts_two_minutes_or_three_intervals(sample_s, limit_s):
    sensor = Sensor("indoor", schema.complete({"sample_s": sample_s}))
    feed(sensor, [(26.3, 50.2)] * 2, sample_s, start=-sample_s)
    assert sensor.expires_at == limit_s
    sensor.fail(limit_s - 1, "no_answer")
    assert (sensor.fault, sensor.temperature) == (None, 26.3)
    sensor.refresh(limit_s)
    assert sensor.fault == "no_answer"
    assert sensor.air is sensor.raw is sensor.temperature is sensor.expires_at is None
    assert sensor.offer(limit_s + 1, 26.3, 50.2)


def test_a_shorter_interval_does_not_make_the_last_reading_stale():
    settings = schema.complete({"sample_s": 600})
    sensor = Sensor("indoor", settings)
    feed(sensor, [STEADY] * 2, 600)
    settings.sample_s = 30
    sensor.refresh(1100)
    assert sensor.fault is None
    sensor.offer(1130, *STEADY)
    assert sensor.expires_at == 1250


def test_a_chip_that_never_worked_is_blamed_at_its_second_failure():
    sensor = gauge_for()
    sensor.fail(0, "bmp280")
    assert sensor.fault == "starting"
    sensor.fail(2, "bmp280")
    assert sensor.fault == "bmp280"


@pytest.mark.parametrize(
    ("reading", "cause"),
    [
        ((-140.7, 100), "impossible"),
        ((20, 140), "impossible"),
        ((20, -3), "impossible"),
        ((math.inf, 50), "impossible"),
        ((20, math.nan), "impossible"),
        ((20, None), "impossible"),
        ((20, 1.0), "pinned"),
    ],
)
def test_an_impossible_reading_is_a_fault_however_long_it_holds(reading, cause):
    sensor = gauge_for()
    assert set(feed(sensor, [reading] * 20)) == {None}
    assert sensor.fault == cause
    assert cause in CAUSES


@pytest.mark.parametrize("rh", [100, 103])
def test_saturated_air_has_its_temperature_as_its_dew_point(rh):
    sensor = gauge_for()
    feed(sensor, [(12, rh)] * 2)
    assert sensor.air.dew_point == pytest.approx(12, abs=0.05)
    assert sensor.air.humidity == 100


@pytest.mark.parametrize("t_spread", [0, 30])
def test_noise_is_erratic_and_calm_begins_its_probation(t_spread):
    chance = random.Random(1)
    sensor = gauge_for()
    noise = [(15 + t_spread * chance.uniform(-1, 1), chance.uniform(2, 98)) for _ in range(2000)]
    trusted = feed(sensor, noise)
    assert sensor.fault == "erratic"
    assert sum(raw is not None for raw in trusted) < (10 if t_spread else 200)
    feed(sensor, [STEADY] * 6, start=60_000)
    assert sensor.fault == "probation"


def test_noise_at_the_start_is_not_trusted_for_coming_back_to_its_first_value():
    assert set(feed(gauge_for(), [(-10, 50), (20, 20), (40, 80)] * 5)) == {None}


def live_then_still(still):
    return lambda now: (14.0, 80.1 + now // 600 % 3 / 10) if now < DAY else still


@pytest.mark.parametrize(
    ("name", "reading_at", "hours"),
    [
        ("indoor", lambda now: (11, 73), 14 * 24),
        ("indoor", live_then_still((14.0, 80.4)), 24 + 3 * 24),
        ("outdoor", lambda now: (3, 87), 60),
        ("outdoor", live_then_still((14.0, 80.4)), 24 + 8),
    ],
)
def test_one_value_is_frozen_only_after_longer_than_such_air_holds_still(name, reading_at, hours):
    sensor = gauge_for(600, name)
    assert first_hour_of("frozen", sensor, reading_at, days=15) == pytest.approx(hours, abs=0.2)
    t, rh = reading_at(15 * DAY)
    sensor.offer(15 * DAY, t, rh + 1)
    assert sensor.fault == "probation"


def test_a_wild_reading_does_not_thaw_a_frozen_chip():
    def reading_at(now):
        return (3, 20) if now % DAY == HOUR else (3, 87)

    assert first_hour_of("frozen", gauge_for(600), reading_at, days=4) == pytest.approx(60, abs=0.2)


def test_a_humidity_that_stays_at_the_top_through_warm_afternoons_is_suspect():
    def reading_at(now):
        return daily_wave(now, 10), 99.9

    assert first_hour_of("suspect", gauge_for(600), reading_at, 9) == pytest.approx(48, abs=1)
    sensor = gauge_for(600)
    assert first_hour_of("pinned", sensor, reading_at, 9) is None
    feed(sensor, [(12, 90)] * 2, 600, start=9 * DAY)
    assert (sensor.fault, sensor.warning) == (None, None)


def test_nights_of_fog_give_no_warning():
    def reading_at(now):
        return daily_wave(now, 10), 99.9 if now % DAY > 10 * HOUR else 90

    assert first_hour_of("suspect", gauge_for(600), reading_at, 9) is None


def test_a_cellar_that_creeps_to_saturation_is_believed_for_days_but_not_one_that_leaps_there():
    def creeping(now):
        return daily_wave(now, 0.6), min(99.9, 95 + now / DAY)

    def leaping(now):
        return daily_wave(now, 0.6), 75 if now < DAY else 99.9

    for reading_at, hours in ((creeping, 96 + 72), (leaping, 24)):
        found = first_hour_of("suspect", gauge_for(600, "indoor"), reading_at, 30)
        assert found == pytest.approx(hours, abs=1)


def test_self_heating_comes_off_and_the_dew_point_stays():
    sensor = gauge_for(name="indoor", indoor_self_heating_k=3.0)
    feed(sensor, [(23, 50)] * 2)
    psychrolib.SetUnitSystem(psychrolib.SI)
    assert sensor.air.dew_point == pytest.approx(
        psychrolib.GetTDewPointFromRelHum(23, 0.5), abs=0.03
    )
    assert (sensor.air.temperature, sensor.air.humidity) == pytest.approx((20, 60), abs=0.15)
    assert sensor.raw == (23, 50)


@pytest.mark.parametrize(("rh", "corrected"), [(46.8, 60.0), (95, 100)])
def test_offsets_belong_to_one_sensor_and_stop_at_saturation(rh, corrected):
    sensor = gauge_for(outdoor_offset_k=-0.4, outdoor_offset_rh=13.2, indoor_offset_k=5.0)
    feed(sensor, [(23.2, rh)] * 2)
    assert (sensor.air.temperature, sensor.air.humidity) == pytest.approx((22.8, corrected))


def test_the_wall_has_a_temperature_alone_and_may_hold_it_for_ever():
    sensor = gauge_for(HOUR, "wall", wall_offset_k=0.5)
    feed(sensor, [(9.0, None)] * 1000 + [(25.0, None)], HOUR)
    assert (sensor.temperature, sensor.air, sensor.fault) == (9.5, None, None)


@pytest.mark.parametrize("every_h", [1, 3, 12])
def test_a_real_year_of_weather_is_never_a_fault_and_seldom_held(every_h):
    sensor = gauge_for(every_h * HOUR)
    hours = greensboro().hours[::every_h]
    held = 0
    for index, air in enumerate(hours):
        held += not sensor.offer(index * every_h * HOUR, *air)
        assert index < 2 or sensor.fault is sensor.warning is None
    assert held < len(hours) * (0.003 if every_h == 1 else 0.01)
