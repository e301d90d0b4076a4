"""Sensors and plugs on MQTT, behind the simulator's broker."""

import pytest

from dewpilot.options import parse_assignments
from dewpilot.simulator.cpython import Simulation
from dewpilot.simulator.job import steady_weather
from firmware.settings import schema
from tests.firmware.board_files import cut_power
from tests.firmware.control.rig import Rig

ONLINE = {"wifi_ssid": "home", "mqtt_host": "broker", "display": "none"}
SENSORS = {"indoor_sensor": "mqtt", "mqtt_indoor_topic": "zigbee2mqtt/Cellar"}
SENSORS |= {"outdoor_sensor": "mqtt", "mqtt_outdoor_topic": "zigbee2mqtt/Garden"}
KINDS = ["zigbee2mqtt", "shelly_mqtt"]


def cellar(kind="zigbee2mqtt", **settings):
    """It is mild and dry outside, so the fan is wanted."""
    chosen = ONLINE | SENSORS | {"fan_switch": kind, "fan_plug_topic": "plug"} | settings
    return Simulation(chosen, weather=steady_weather(16, 35), settle_days=0)


def switchings(sim, name="fan"):
    """Return a list that gains (seconds, on) whenever the plug's load is switched."""
    plug, found = sim.world.plugs[name], []
    load = plug._load
    plug._load = lambda on: (load(on), found.append((sim.board.timeline.seconds, on)))
    return found


def run_until_drying(sim):
    for _ in range(40):
        if sim.run(30).status.decision.fan:
            return sim
    raise AssertionError(sim.status.decision.reason)


@pytest.mark.parametrize("kind", KINDS)
def test_it_is_switched_confirmed_metered_and_timed(kind):
    with cellar(kind) as sim:
        plug = run_until_drying(sim).world.plugs["fan"]
        assert plug.starts_off
        plug.set_load(400)
        for _ in range(60):
            sim.run(30)
            assert 0 < plug.off_at_us / 1e6 - sim.board.timeline.seconds <= 300
        report = sim.status.plugs[0].report()
        assert (report["on"], report["watts"], report["trouble"]) == (True, 400, None)
        assert report["kwh"] == pytest.approx(plug.used_wh / 1000, abs=0.025)
        sim.commands.set_manual("off")
        assert not sim.run(3).world.fan_on
        assert not sim.run(600).status.troubles


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("what", ["broker", "plug"])
def test_the_timer_ends_the_run_when_calls_fail_and_the_run_resumes(kind, what):
    with cellar(kind) as sim:
        plug, broker = run_until_drying(sim).world.plugs["fan"], sim.world.network.sockets.broker
        plug.silent, broker.is_up = what == "plug", what != "broker"
        assert not sim.run(181).world.fan_on
        assert (sim.status.decision.fan, sim.status.decision.reason) == (False, "plug_silent")
        plug.silent, broker.is_up = False, True
        assert sim.run(120).world.fan_on and sim.status.decision.fan


@pytest.mark.parametrize(("has_timer", "result"), [(True, "works"), (False, "ignored")])
def test_a_zigbee_plug_s_timer_is_tried_once(has_timer, result):
    with cellar() as sim:
        sim.world.plugs["fan"].has_timer, switched = has_timer, switchings(sim)
        assert run_until_drying(sim).status.plugs[0].report()["timer"] == result
        assert [on for _, on in switched] == ([True, False, True] if has_timer else [True])
        assert not has_timer or switched[1][0] - switched[0][0] < 60
        assert bool(sim.run(60).parts.logbook.find("plug_no_timer")) != has_timer
        cut_power(sim)
        sim.run(30).commands.set_manual("off", 60)
        sim.run(1900).commands.set_manual("on")
        switched.clear()
        assert sim.run(60).status.plugs[0].report()["timer"] == result
        assert [on for _, on in switched] == [True]


def test_a_plug_that_takes_no_timed_on_is_given_up_and_kept_off():
    with cellar() as sim:
        plug = sim.world.plugs["fan"]
        plug.takes_timed_on = False
        assert sim.run(400).parts.logbook.find("plug_no_timer").subject == "fails"
        cut_power(sim)
        switched = switchings(sim)
        assert sim.run(2100).status.decision.reason == "plug_refused"  # The sensors have reported.
        assert not switched and not plug.on and "on_time" not in " ".join(plug.asked)


def test_a_press_of_its_button_does_not_pass_for_a_timer():
    with cellar() as sim:
        sim.world.plugs["fan"].has_timer = False
        while not sim.run(1).world.fan_on:
            assert sim.board.timeline.seconds < 600
        sim.run(3).world.plugs["fan"].press()
        assert sim.run(90).status.plugs[0].timer == "ignored"


def test_another_topic_is_another_sensor_to_the_learner():
    def fit(stored, topic):
        rig = Rig(stored, **ONLINE | SENSORS | {"mqtt_indoor_topic": topic})
        return rig.controller.state()["learned"]["fit"][0]

    stored = Rig(**ONLINE | SENSORS | {"mqtt_indoor_topic": "old"}).controller.state()
    stored["learned"]["fit"] = [4, 8, 20, 0.8, 2.0, 0.01]
    assert (fit(stored, "old"), fit(stored, "new")) == (4, 0)
    del stored["learned"]["topics"]  # as release 2 stored it
    assert fit(stored, "new") == 4


def test_a_typed_topic_is_trimmed_and_makes_a_further_sensor():
    assert parse_assignments(["mqtt_extra1_topic=a/b "]) == {
        "mqtt_extra1_topic": "a/b",
        "extra1_sensor": "mqtt",
    }


def test_a_hold_ends_the_trial_at_once():
    with cellar() as sim:
        sim.world.plugs["fan"].has_timer = False
        while not sim.run(1).world.fan_on:
            assert sim.board.timeline.seconds < 600
        sim.load("firmware.net.remote").set_hold(sim.status, sim.commands, True)
        assert not sim.run(4).world.fan_on
        assert sim.run(60).status.plugs[0].report()["timer"] is None
        assert not sim.status.plugs[0].trouble


def test_a_compressor_rests_after_the_trial():
    second = {"second_relay": "dehumidifier", "second_switch": "zigbee2mqtt"}
    second |= {"second_plug_topic": "dryer", "dehumidifier_rh": 30.0, "outdoor_sensor": "none"}
    with cellar(**second) as sim:
        switched = switchings(sim, "second")
        sim.run(1500)
        (_, _), (off_s, _), (on_s, is_on) = switched
        assert is_on and on_s - off_s >= 600
        assert sim.status.decision.reason == "dehumidifying" and not sim.status.troubles


def test_a_power_that_is_merely_old_is_no_weld_and_a_weld_is_one():
    with cellar() as sim:
        plug = run_until_drying(sim).run(120).world.plugs["fan"]
        plug.reports_power = False
        sim.commands.set_manual("off", 600)
        assert not sim.run(900).status.troubles
        plug.reports_power = True
        plug.weld(True)
        assert sim.run(2400).status.decision.reason == "plug_welded"


def test_a_quiet_indoor_sensor_teaches_nothing_and_blames_no_fan():
    with cellar("shelly_mqtt", sample_s=120, mqtt_discovery="") as sim:
        sim.world.zigbee_sensors["indoor"].least_change = (5, 60)
        switched = switchings(sim)
        assert sim.run(5 * 3600).status.decision.cellar.adaptive.is_blank()
        assert [on for _, on in switched] == [True]


def test_home_assistant_hears_of_both_topics():
    with cellar() as sim:
        broker, state = run_until_drying(sim).world.network.sockets.broker, {}
        broker.listeners[sim.status.network.mqtt_topic + "/state"] = state.update
        sim.run(35)
        assert (state["indoor_topic"], state["outdoor_topic"]) == ("ok", "ok")
        assert state["indoor_humidity"] == pytest.approx(sim.world.indoor_air()[1], abs=1.5)


@pytest.mark.parametrize(
    ("chosen", "complaint"),
    [
        ({"indoor_sensor": "mqtt"}, "needs mqtt_host and mqtt_indoor_topic"),
        ({"fan_switch": "zigbee2mqtt"}, "needs mqtt_host and fan_plug_topic"),
        ({"fan_switch": "zigbee2mqtt", "fan_plug_topic": "z/Fan/set"}, "plug's own topic"),
        (SENSORS | {"fan_switch": "zigbee2mqtt", "fan_plug_topic": "zigbee2mqtt/Garden"}, "own"),
        ({"fan_plug_topic": "z/+"}, "one topic"),
        (SENSORS | {"mqtt_outdoor_topic": "zigbee2mqtt/Cellar"}, "same thermometer"),
        ({"extra2_sensor": "mqtt"}, "needs mqtt_host and mqtt_extra2_topic"),
        ({"extra1_name": " "}, "must be a name"),
    ],
)
def test_settings_that_cannot_work_are_refused(chosen, complaint):
    with pytest.raises(ValueError, match=complaint):
        schema.complete(ONLINE | chosen)


def test_a_calibration_makes_nothing_of_readings_from_before_it_began():
    with cellar(sample_s=120) as sim:
        run_until_drying(sim).world.network.sockets.broker.is_up = False
        sim.run(10).commands.start_calibration()
        assert sim.run(2400).status.calibration.state == "settling"
        assert "no trusted reading" in sim.run(3600).status.calibration.report()["message"]
