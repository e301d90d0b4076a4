"""Each limit of the trust checks, from just inside it and just outside."""

import sys

import psychrolib
import pytest

from firmware.sensing.sensor import Sensor
from firmware.settings import schema
from tests.firmware.sensing.test_lies import hours_until_trusted, live
from tests.firmware.sensing.test_sensor import DAY, HOUR, daily_wave, feed, first_hour_of, gauge_for

psychrolib.SetUnitSystem(psychrolib.SI)


def humidity_at(t, dew_point):
    return 100 * psychrolib.GetRelHumFromTDewPoint(t, dew_point)


@pytest.mark.parametrize(
    ("reading", "possible"),
    [
        *[((t, 50), -60 <= t <= 85) for t in (-60.5, -59.5, 84.5, 85.5)],
        *[((20, rh), 1 < rh <= 105) for rh in (1.0, 1.1, 105, 105.5)],
    ],
)
def test_the_range_of_possible_readings(reading, possible):
    assert (feed(gauge_for(), [reading] * 3)[-1] is not None) == possible


@pytest.mark.parametrize(("hpa", "kept"), [(299, None), (301, 301), (1099, 1099), (1101, None)])
def test_the_range_of_possible_pressures(hpa, kept):
    sensor = gauge_for()
    feed(sensor, [(10, 50, hpa)] * 2)
    assert sensor.air.pressure == kept


@pytest.mark.parametrize(
    ("spacing_s", "limit"), [(30, 1.55), (600, 3.45), (HOUR, 7), (3 * HOUR, 11.4)]
)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_jump_in_any_one_quantity_is_held_back(spacing_s, limit, sign):
    def taken(t=0, dew_point=0, hpa=0):
        sensor = gauge_for(spacing_s)
        feed(sensor, [(30, humidity_at(30, 14), 990)] * 2, spacing_s)
        t, dew_point, hpa = 30 + sign * t, 14 + sign * dew_point, 990 + sign * hpa
        return sensor.offer(2 * spacing_s, t, humidity_at(t, dew_point), hpa)

    assert taken(t=0.97 * limit) and not taken(t=1.03 * limit)
    assert taken(hpa=0.97 * limit) and not taken(hpa=1.03 * limit)
    assert taken(dew_point=0.9 * limit) and not taken(dew_point=1.4 * limit)


@pytest.mark.parametrize("hpa", [(990, None), (None, 990)])
def test_a_pressure_that_comes_or_goes_is_no_jump(hpa):
    sensor = gauge_for()
    feed(sensor, [(10, 50, hpa[0])] * 2)
    assert sensor.offer(60, 10, 50, hpa[1])


@pytest.mark.parametrize(("step_k", "readings"), [(15, 2), (17, 3), (-15, 2), (-17, 3)])
def test_a_jump_of_over_ten_times_the_limit_takes_three_readings(step_k, readings):
    after = (20 + step_k, 50)
    assert feed(gauge_for(), [(20, 50)] * 2 + [after] * 3).index(after) - 1 == readings


@pytest.mark.parametrize(("silence_s", "trusted"), [(3000, True), (4200, False)])
def test_a_sensor_that_failed_for_over_an_hour_needs_two_readings(silence_s, trusted):
    sensor = gauge_for()
    feed(sensor, [(20, 50)] * 2)
    for now in range(60, silence_s, 60):
        sensor.fail(now, "no_answer")
    assert sensor.offer(silence_s, 20, 50) == trusted


@pytest.mark.parametrize(
    ("spacing_s", "before", "step", "late"),
    [
        (600, (0, 0), (0.35, 0), False),
        (600, (0, 0), (0.45, 0), True),
        (600, (0, 0), (0, 1.9), False),
        (600, (0, 0), (0, -2.1), True),
        (600, (0.3, 0), (0.95, 0), False),
        (600, (0.3, 0), (1.05, 0), True),
        (600, (0, 1), (0, 3.9), False),
        (600, (0, 1), (0, 4.1), True),
        (1800, (0, 0), (1, 0), True),
        (1801, (0, 0), (1, 0), False),
    ],
)
def test_a_small_spike_reaches_the_rule_one_sample_late(spacing_s, before, step, late):
    sensor, last = gauge_for(spacing_s), (10 + before[0], 60 + before[1])
    new = (last[0] + step[0], last[1] + step[1])
    assert feed(sensor, [(10, 60)] * 3 + [last, new], spacing_s)[-1] == new
    assert (sensor.credible.temperature, sensor.credible.humidity) == (last if late else new)


def ramp(start, end, steps):
    (t, rh), (t_end, rh_end) = start, end
    return [(t + (t_end - t) * n / steps, rh + (rh_end - rh) * n / steps) for n in range(steps + 1)]


@pytest.mark.parametrize(
    ("start", "end", "hours", "sank"),
    [
        ((10, 99.5), (10.5, 48), 2.5, True),
        ((10, 99.5), (10.5, 51), 2.5, False),
        ((10, 99.5), (11.8, 48), 2.5, True),
        ((10, 99.5), (12.5, 48), 2.5, False),
        ((10, 99.5), (10.5, 48), 3.5, False),
        ((10, 80), (10.5, 20), 2.5, True),
        ((10, 80), (10.5, 23), 2.5, False),
        ((10, 39), (10.5, 8), 2.5, True),
        ((10, 37), (10.5, 8), 2.5, False),
    ],
)
@pytest.mark.parametrize(
    ("place", "role", "checked"),
    [("outdoor", "cellar", True), ("indoor", "cellar", True), ("indoor", "habitat", False)],
)
def test_how_far_and_how_fast_a_humidity_may_fall(place, role, checked, start, end, hours, sank):
    sensor = gauge_for(180, place, role=role)
    feed(sensor, [start, *ramp(start, end, int(20 * hours))], 180)
    assert (sensor.fault in ("erratic", "probation")) == (sank and checked)


def test_probation_ends_at_64_hours():
    sensor = gauge_for(600)
    for start in range(0, 8 * 7 * DAY, 7 * DAY):
        feed(sensor, [(16, 0.5)] * 5, 600, start)
        hours = hours_until_trusted(sensor, start + 3000)
    assert hours == pytest.approx(64, abs=0.4)


@pytest.mark.parametrize(
    ("fell_from", "rh", "hours"), [(60, 28, 24), (60, 32, 2), (96, 38, 24), (96, 42, 2)]
)
def test_probation_passes_slowly_below_half_the_old_humidity_and_40_percent(fell_from, rh, hours):
    sensor = gauge_for(600)
    feed(sensor, [(16, fell_from)] * 3 + [(16, 0.5)] * 5, 600)
    assert hours_until_trusted(sensor, 4800, rh) == pytest.approx(hours, abs=1)


def wired(coarse):
    sensor = Sensor("outdoor", schema.complete({}))
    sensor.stuck.expect_noise(coarse)
    return sensor


def minutes_until_frozen(sensor, reading_at, start=0):
    for count in range(400):
        sensor.offer(start + 30 * count, *reading_at(count))
        if sensor.fault == "frozen":
            return (count - 1) / 2  # The very first reading only serves to confirm the second.
    return None


@pytest.mark.parametrize(
    ("coarse", "reading_at", "minutes"),
    [
        (False, lambda count: (10 + count % 2 / 100, 60.1), 6),
        (False, lambda count: (10 + count % 2 / 100, 60.1 + count % 2 / 200), 6),
        (False, lambda count: (10 + count % 2 / 100, 60.1 + count % 2 / 100), None),
        (False, lambda count: (10 + count % 2 / 100, 99.5), None),
        (False, lambda count: (10, 60 + count % 2 / 10), 9),
        (True, lambda count: (10 + count % 2 / 10, 60.1), 40),
        (True, lambda count: (10, 60 + count % 2 / 10), None),
    ],
)
def test_when_a_wired_chip_is_first_called_frozen(coarse, reading_at, minutes):
    assert minutes_until_frozen(wired(coarse), reading_at) == minutes


@pytest.mark.parametrize(
    ("coarse", "usual", "stuck", "repeats"),
    [(False, 10, "rh", 30), (False, 0, "rh", 6), (False, 0, "t", 12), (True, 0, "rh", 40)],
)
def test_the_limit_follows_how_often_a_chip_usually_repeats(coarse, usual, stuck, repeats):
    sensor, count = wired(coarse), 21 * 256 + 22
    feed(sensor, [(10 + n % 2 / 10, 60 + n // (usual + 1) % 2 / 10) for n in range(count)])
    assert sensor.fault is None

    def reading_at(n):
        return (10.2, 60.2 + n % 2 / 10) if stuck == "t" else (10.2 + n % 2 / 10, 60.2)

    assert 2 * minutes_until_frozen(sensor, reading_at, 30 * count) + 1 == repeats


@pytest.mark.parametrize(
    ("reading_at", "frozen"),
    [
        (lambda now: (daily_wave(now, 5.4), 70.0), True),
        (lambda now: (daily_wave(now, 4.6), 70.0), False),
        (lambda now: (12.0, 50 + daily_wave(now, 21)), True),
        (lambda now: (12.0, 50 + daily_wave(now, 19)), False),
    ],
)
def test_the_swing_against_which_one_quantity_may_not_hold(reading_at, frozen):
    assert (first_hour_of("frozen", gauge_for(600), reading_at, 2) is not None) == frozen


@pytest.mark.parametrize(
    ("swing_k", "came_from", "hours"), [(5.4, 98, 48), (4.6, 98, 72), (1, 88, 48), (1, 90, 72)]
)
def test_outdoors_two_false_days_at_the_top_are_suspect_or_three_of_any(swing_k, came_from, hours):
    def reading_at(now):
        return daily_wave(now, swing_k), came_from if now < HOUR else 99.2

    sensor = gauge_for(600)
    assert first_hour_of("suspect", sensor, reading_at, 2) is None
    assert sensor.credible.humidity == 99.2
    sensor = gauge_for(600)
    assert first_hour_of("suspect", sensor, reading_at, 4) == pytest.approx(1 + hours, abs=0.3)
    assert sensor.credible.humidity == 100
    feed(sensor, [(12, 98)], start=(1 + hours) * HOUR + 1200)
    assert sensor.warning is None


@pytest.mark.parametrize(
    ("came_from", "guesses"),
    [
        (80, {0.02: 80, 1: 75, 1.9: 70.5, 4: 70}),
        (88, {0.02: 85, 1: 80, 4: 70}),
        (62, {0.02: 62, 4: 62}),
        (None, {0.02: 85, 1: 80, 4: 70}),
        (96, {0.02: 99.5, 2.9: 99.5, 3.1: 85, 6: 85}),
    ],
)
def test_what_a_cellar_at_the_top_is_taken_for_after_so_many_days(came_from, guesses):
    for days, guess in guesses.items():
        sensor = gauge_for(600, "indoor")
        at_top = [(t, 99.5) for t, _ in live(round(144 * days) + 1)]
        feed(sensor, ([(16, came_from)] * 3 if came_from else []) + at_top, 600)
        assert sensor.credible.humidity == pytest.approx(guess, abs=0.4)


def test_a_cellar_at_the_top_from_the_start_is_suspect_after_three_hours_and_until_below_97():
    sensor = gauge_for(600, "indoor")
    hours = first_hour_of("suspect", sensor, lambda now: (daily_wave(now, 2), 99.5), 1)
    assert hours == pytest.approx(3, abs=0.2)
    sensor.offer(3 * HOUR + 1200, 12.7, 97.2)
    assert sensor.warning == "suspect"
    sensor.offer(3 * HOUR + 1800, 12.7, 96.8)
    assert sensor.warning is None


@pytest.mark.parametrize(
    ("place", "spacing_s", "came_from", "dew"),
    [
        ("indoor", 120, 95.9, True),
        ("indoor", 120, 96.5, False),
        ("indoor", 150, 95.9, False),
        ("indoor", 150, 85, False),
        ("outdoor", 120, 85, False),
    ],
)
def test_three_points_to_the_top_in_two_minutes_are_dew_in_a_cellar(
    place, spacing_s, came_from, dew
):
    sensor = gauge_for(spacing_s, place)
    feed(sensor, [(16, came_from)] * 3 + live(10, rh=99.2), spacing_s)
    assert (sensor.fault == "probation") == dew


@pytest.mark.parametrize(
    ("run", "level", "step", "repeats"),
    [(6, 60, 0.1, 18), (11, 60, 0.1, 24), (6, 60, 0.3, 12), (6, 99, -0.1, 12)],
    ids=["learned", "at most doubled", "ended by a large step", "at the top"],
)
def test_what_one_long_run_teaches_about_a_chip(run, level, step, repeats):
    sensor = wired(coarse=False)
    humidities = [level] * (run + 2) + [level + step]
    feed(sensor, [(10 + n % 2 / 10, rh) for n, rh in enumerate(humidities)])
    start, still = 30 * len(humidities), level - 0.5
    minutes = minutes_until_frozen(sensor, lambda n: (10.2 + n % 2 / 10, still), start)
    assert 2 * minutes + 1 == repeats


@pytest.mark.parametrize(("readings", "usual"), [(150, 20), (300, 17), (600, 15)])
def test_the_usual_repeats_fade_by_an_eighth_every_256_readings(readings, usual):
    sensor = wired(coarse=True)
    feed(sensor, live(readings, 10))
    minutes = minutes_until_frozen(sensor, lambda n: (10 + n % 2 / 10, 60.6), 30 * readings)
    assert 2 * minutes + 1 == 4 * usual


@pytest.mark.parametrize(
    ("steps", "rest_h", "hours"), [(21, 0, 8), (19, 0, 60), (21, 1.8, 8), (21, 2, 60)]
)
def test_twenty_fine_steps_without_a_rest_shorten_the_limit(steps, rest_h, hours):
    sensor, fine = gauge_for(600), [(10, 60.1 + n % 2 / 10) for n in range(steps)]
    readings = fine + fine[-1:] * round(6 * rest_h) + [(10, 60.4)] * 400
    assert feed(sensor, readings, 600)[1:].count(None) / 6 == pytest.approx(
        400 / 6 - hours, abs=0.3
    )


def test_a_reading_that_confirms_a_jump_reaches_the_rule_at_once():
    sensor = gauge_for()
    feed(sensor, [(10, 60)] * 3 + [(13, 60)] * 2)
    assert sensor.credible.temperature == 13


def test_after_wild_readings_two_steady_ones_are_not_enough():
    sensor = gauge_for(HOUR * 12)
    wild = [(-20, 50), (60, 50)] * 4
    feed(sensor, [(20, 50)] * 3 + wild)
    taken = [sensor.offer(330 + 30 * n, 20, 50 + n / 10) for n in range(6)]
    assert not any(taken[:2]) and taken[-1]


def test_a_lie_during_probation_doubles_it():
    sensor = gauge_for(600)
    feed(sensor, [(16, 0.5)] * 5 + live(6) + [(16, 0.5)] * 5, 600)
    assert hours_until_trusted(sensor, 16 * 600) == pytest.approx(4, abs=0.4)


@pytest.mark.parametrize(("rh", "hours"), [(22, 24), (24, 2)])
def test_a_chip_that_began_at_zero_counts_as_having_been_at_46_percent(rh, hours):
    sensor = gauge_for(600)
    feed(sensor, [(16, 0.5)] * 5, 600)
    assert hours_until_trusted(sensor, 3000, rh) == pytest.approx(hours, abs=0.5)


def test_a_sunk_chip_serves_its_time_even_when_sampled_every_ten_seconds():
    sensor = gauge_for(10)
    feed(sensor, [(16, 0.5)] * 15 + live(8640, rh=15), 10)
    assert sensor.fault is None


@pytest.mark.parametrize("place", ["indoor", "outdoor"])
def test_offsets_are_added(place):
    sensor = gauge_for(30, place, **{place + "_offset_k": 0.5, place + "_offset_rh": 2.0})
    feed(sensor, [(15, 70)] * 2)
    assert (sensor.air.temperature, sensor.air.humidity) == (15.5, 72)


def test_a_cellar_that_leapt_to_the_top_is_believed_as_soon_as_it_leaves():
    sensor = gauge_for(600, "indoor")
    feed(sensor, [(16, 85)] * 3 + live(5, rh=99.2) + [(16, 96)], 600)
    assert (sensor.warning, sensor.fault) == (None, None)


def test_the_first_reading_after_a_fault_reaches_the_rule_at_once():
    sensor = gauge_for()
    feed(sensor, [(10, 60)] * 3)
    sensor.fail(300, "no_answer")
    sensor.offer(330, 11, 60)
    assert sensor.credible.temperature == 11


def test_the_old_level_is_still_trusted_after_two_different_wild_readings():
    sensor = gauge_for(600)
    feed(sensor, [(10, 60)] * 3 + [(30, 60), (-10, 60)])
    assert sensor.offer(150, 10, 60)


def test_a_fall_counts_from_the_highest_humidity_before_it():
    sensor = gauge_for(180)
    feed(sensor, ramp((10, 60), (10, 99.5), 10) + ramp((10, 99.5), (10.5, 48), 30), 180)
    assert sensor.fault in ("erratic", "probation")


def test_fewer_than_six_repeats_are_never_frozen():
    found = first_hour_of("frozen", gauge_for(DAY), lambda now: (3, 87), 20, spacing_s=DAY)
    assert found == 24 * (1 + 6)  # The first reading only serves to confirm the second.


@pytest.mark.parametrize(("rh", "guess"), [(97.5, 85), (96.5, 96.5)])
def test_without_its_check_a_cellar_is_believed_again_below_97(monkeypatch, rh, guess):
    sensor = gauge_for(600, "indoor")
    feed(sensor, [(16, 98), (16, 98), (16, 99.2)], 600)
    monkeypatch.setitem(sys.modules, "firmware.sensing.saturation", None)  # It won't import.
    feed(sensor, [(16, rh)] * 2, 600, start=1800)
    assert sensor.credible.humidity == guess
