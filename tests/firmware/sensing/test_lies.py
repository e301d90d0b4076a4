"""False readings that could be the air's, through the trust checks and the rule."""

import math
from datetime import datetime, timedelta

import pytest

from dewpilot.replay.engine import Replay
from dewpilot.simulator.world.cellar import CELLARS, Cellar
from dewpilot.simulator.world.faults import inject
from firmware.settings import schema
from tests.firmware.board_files import cut_power, event_codes
from tests.firmware.sensing.rig import HUMIDITY_CHIPS, Rig
from tests.firmware.sensing.test_sensor import DAY, HOUR, daily_wave, feed, first_hour_of, gauge_for

ROOM = (14.0, 76.0)  # dew point 9.8 °C


def replayed(rows, step_s=600, **chosen):
    """The replay after each row of (indoor, outdoor)."""
    replay = Replay(schema.complete({"learn_offset": False} | chosen))
    for index, (indoor, outdoor) in enumerate(rows):
        replay.feed(datetime(2025, 7, 1) + timedelta(seconds=index * step_s), *indoor, *outdoor)
        yield replay


def live(count, t=16.0, rh=60.0):
    return [(t + index % 2 / 10, rh + index % 3 / 10) for index in range(count)]


def hours_until_trusted(sensor, start, rh=60.0):
    return feed(sensor, live(1000, rh=rh), 600, start).count(None) / 6


@pytest.mark.parametrize("bottom", [[6, 1, 1, 1, 1], [14, 9]], ids=["to the rail", "short of it"])
def test_a_humidity_that_sank_at_a_steady_temperature_runs_no_fan(bottom):
    humidities = [99.9] * 5 + [90, 76, 60, 45, 30, 20, *bottom] + [8, 13, 19, 16, 22, 17] * 70
    fan = [each.controller.fan for each in replayed([(ROOM, (16, h)) for h in humidities], 180)]
    assert not any(fan[15:])


def test_a_humidity_that_falls_as_the_air_warms_is_believed():
    morning = [(5 + n, 100 * 0.936**n) for n in range(22)]  # a steady dew point
    assert None not in feed(gauge_for(600), morning, 600)[1:]


def test_each_lie_doubles_the_time_to_earn_trust_and_good_weeks_halve_it():
    sensor, terms = gauge_for(600), []
    for start in (0, 7 * DAY, 14 * DAY, 21 * DAY):
        feed(sensor, [(16, 0.5)] * 5, 600, start)
        terms.append(hours_until_trusted(sensor, start + 3000))
    assert terms == pytest.approx([2, 4, 8, 16], abs=0.4)
    feed(sensor, live(2 * 1008), 600, 28 * DAY)
    feed(sensor, [(16, 0.5)] * 5, 600, 42 * DAY)
    assert hours_until_trusted(sensor, 42 * DAY + 3000) == pytest.approx(8, abs=0.4)


def test_a_chip_that_only_creeps_off_the_rail_waits_a_day():
    sensor = gauge_for(600)
    feed(sensor, [(16, 0.5)] * 5, 600)
    assert hours_until_trusted(sensor, 3000, rh=15.0) == pytest.approx(24, abs=1)


def test_silence_is_no_lie_and_serves_no_time():
    sensor = gauge_for(600)
    for now in range(0, DAY, 600):
        sensor.fail(now, "no_answer")
    assert hours_until_trusted(sensor, DAY) < 0.2
    feed(sensor, [(16, 0.5)] * 5, 600, 8 * DAY)
    assert hours_until_trusted(sensor, 10 * DAY) > 1.9


@pytest.mark.parametrize(
    ("place", "reading_at", "hours"),
    [
        ("outdoor", lambda now: (daily_wave(now, 10), 20.0), 18),
        ("indoor", lambda now: (daily_wave(now, 6), 80.0), 18),
        ("outdoor", lambda now: (12.0, 50 + daily_wave(now, 30)), 18),
        ("indoor", lambda now: (12.0, 50 + daily_wave(now, 30)), None),
        ("indoor", lambda now: (daily_wave(now, 1), 80.0), None),
    ],
)
def test_one_quantity_that_holds_while_the_other_swings(place, reading_at, hours):
    found = first_hour_of("frozen", gauge_for(600, place), reading_at, days=3)
    assert found == (hours and pytest.approx(hours, abs=0.5))


@pytest.mark.parametrize("kind", HUMIDITY_CHIPS)
@pytest.mark.parametrize("fault", ["frozen", "humidity-stuck"])
def test_a_wired_chip_that_loses_its_noise_is_soon_found_out(kind, fault):
    rig = Rig(outdoor_sensor=kind).run(100)
    inject(rig, "outdoor-" + fault, 100, 9000)
    assert rig.run(2500 if kind == "dht22" else 450).sensors.outdoor.fault == "frozen"
    assert rig.sensors.indoor.fault is None


def test_outdoors_stuck_at_the_top_warns_and_dries_on():
    rows = [((12, 86 + n % 2 / 10), (daily_wave(n * HOUR, 6) - 9, 102)) for n in range(150)]
    states = [(each.controller.fan, each.outdoor.warning) for each in replayed(rows, HOUR)]
    assert all(fan for fan, _ in states[1:])
    assert states[-1][1] == "suspect"


def test_indoors_stuck_at_the_top_warns_and_counts_for_85_percent_at_most():
    rows = [((17 + n % 2 / 10, 99.9), (22 + n % 2 / 10, 65 + n % 3 / 10)) for n in range(48)]
    for replay in replayed(rows, HOUR):  # outside is as damp as 88 % would be inside
        assert not replay.controller.fan
    assert replay.indoor.warning == "suspect"
    *_, replay = replayed([*rows, *[((17, 99.9), (15, 50))] * 3], HOUR)
    assert replay.controller.fan


def test_a_cellar_that_gets_to_the_top_in_a_minute_has_a_wet_chip():
    sensor = gauge_for(60, "indoor")
    trusted = feed(sensor, live(5, rh=94) + live(200, rh=99.7), 60)
    assert trusted[10:120] == [None] * 110
    assert (sensor.warning, sensor.fault) == ("suspect", None)
    assert sensor.credible.humidity < 85


def test_indoors_stuck_at_the_top_lets_little_water_in():
    cellar = Cellar(CELLARS["masonry"], [(14, 80, 1000)])
    cellar.settle(0, 5)

    def rows():
        for now in range(0, 10 * DAY, 600):
            t, rh = daily_wave(now, 8) + 7, 66 - 1.5 * daily_wave(now, 8) + 15 * math.sin(now / 1e5)
            yield (cellar.temperature, cellar.humidity if now < HOUR else 99.9), (t, rh + 15)
            cellar.step(600, now, t, rh + 15, 1000, fan)

    fan = False
    for replay in replayed(rows()):
        fan = replay.controller.fan
    assert cellar.litres_in < 0.8 < cellar.litres_out


@pytest.mark.parametrize("step_s", [30, 600])
@pytest.mark.parametrize(
    ("chosen", "steady", "spike"),
    [
        ({"rule": "gap"}, (ROOM, (14, 64)), (ROOM, (14, 59))),
        ({"rule": "absolute"}, (ROOM, (13, 78)), (ROOM, (13, 73))),
        ({"rule": "absolute"}, (ROOM, (13.5, 50)), (ROOM, (14.5, 50))),
        ({}, (ROOM, (14, 76)), (ROOM, (14, 69))),
        ({}, ((10.8, 90), (5, 60)), ((9.7, 90), (5, 60))),
        ({"outdoor_max_c": 20.0}, (ROOM, (19.4, 30)), (ROOM, (20.5, 30))),
        ({"target_rh": 73.0}, (ROOM, (14, 40)), ((14, 71), (14, 40))),
        ({"second_relay": "dehumidifier"}, ((14, 68), (25, 80)), ((14, 73), (25, 80))),
        ({"role": "habitat", "night_low": 60.0}, ((24, 62), ROOM), ((24, 58), ROOM)),
    ],
)
def test_one_spike_switches_nothing_but_a_step_does(step_s, chosen, steady, spike):
    chosen = chosen | {"min_run_min": 0, "min_pause_min": 0}

    def states(rows):
        played = replayed([steady] * 30 + rows, step_s, **chosen)
        return {(each.controller.fan, each.controller.second) for each in played if each.now > 700}

    assert len(states([spike, steady, steady] * 2)) == 1
    assert len(states([spike] * 30)) == 2


@pytest.mark.parametrize("replaced", [False, True])
def test_distrust_outlasts_a_power_cut_until_the_sensor_is_replaced(simulate, replaced):
    chosen = {"outdoor_sensor": "sht4x", "display": "none", "min_pause_min": 1}
    simulation = simulate(chosen, faults=[("outdoor-frozen", 100, 1000)]).run(700)
    cut_power(simulation)
    assert simulation.run(100).status.outdoor.fault == "frozen"
    cut_power(simulation.run(400))
    assert simulation.run(100).status.outdoor.fault == "probation"
    assert simulation.world.fan_starts == 1
    if replaced:
        simulation.commands.sensor_replaced(simulation.status.outdoor)
        assert event_codes(simulation)[-1] == "replaced"
    cut_power(simulation)
    assert simulation.run(100).world.fan_on == replaced
