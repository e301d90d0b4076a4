from itertools import pairwise

import pytest

from dewpilot.simulator.world.faults import inject
from tests.firmware.sensing.rig import HEATED_CHIPS, HUMIDITY_CHIPS, I2C_CHIPS, Rig


def keeps_trust(rig):
    def check():
        for sensor in rig.sensors.fitted:
            assert sensor.fault is None
            assert sensor.temperature == pytest.approx(rig.air[sensor.place][0], abs=0.25)

    return check


@pytest.mark.parametrize("indoor", HUMIDITY_CHIPS)
@pytest.mark.parametrize("outdoor", HUMIDITY_CHIPS)
def test_any_two_chips_are_trusted_within_the_first_sample(indoor, outdoor):
    rig = Rig(indoor_sensor=indoor, outdoor_sensor=outdoor, wall_pin=4, sample_s=600).run(15)
    keeps_trust(rig)()
    assert rig.sensors.wait_ms is None
    assert rig.longest_step_s < 0.03 + 0.272 * [indoor, outdoor].count("dht22")
    drivers = {name[8:] for name in rig.importer.modules if name.startswith("sensors.")}
    assert drivers - {"crc", "sensirion"} == {indoor, outdoor, "ds18b20"}


@pytest.mark.parametrize(("kind", "address"), [("bme280", 0x77), ("sht3x", 0x45), ("sht4x", 0x46)])
def test_a_chip_is_found_at_its_other_address(kind, address):
    rig = Rig(indoor_sensor=kind)
    rig.chips["indoor"].address = address
    keeps_trust(rig.run(9))()


@pytest.mark.parametrize("kind", HUMIDITY_CHIPS)
@pytest.mark.parametrize("fault", ["glitch", "brownout", "checksum", "unplugged", "impossible"])
def test_one_bad_read_changes_nothing(kind, fault):
    rig = Rig(outdoor_sensor=kind).run(100)
    inject(rig, "outdoor-" + fault, 119, 2 + 29 * (fault == "glitch"))
    rig.run(300, keeps_trust(rig))


@pytest.mark.parametrize("kind", HUMIDITY_CHIPS)
def test_a_wild_first_reading_is_never_used(kind):
    rig = Rig(outdoor_sensor=kind)
    inject(rig, "outdoor-glitch", 0, 60)
    seen = set()
    rig.run(25, lambda: seen.add(rig.sensors.outdoor.temperature))
    assert all(t == pytest.approx(-2.3, abs=0.2) for t in seen - {None})
    assert rig.sensors.outdoor.air


@pytest.mark.parametrize("kind", HUMIDITY_CHIPS)
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("unplugged", "no_answer"),
        ("checksum", "checksum"),
        ("impossible", "impossible"),
        ("erratic", "erratic"),
        ("pinned-low", "pinned"),
    ],
)
def test_a_lasting_fault_is_named_spares_the_other_sensor_and_ends(kind, fault, cause):
    rig = Rig(indoor_sensor=kind, outdoor_sensor=kind).run(100)
    inject(rig, "outdoor-" + fault, 100, 900)
    rig.run(200)
    assert (rig.sensors.outdoor.fault, rig.sensors.indoor.fault) == (cause, None)
    rig.run(700 + 180)
    if cause in ("erratic", "pinned"):
        assert rig.sensors.outdoor.fault == "probation"
        rig.sensors.outdoor.replaced()
    keeps_trust(rig.run(35))()


def test_a_missing_chip_is_tried_less_and_less_often_but_never_given_up():
    rig = Rig(sample_s=5, outdoor_sensor="aht20")
    rig.chips["outdoor"].plugged = False
    bus, tries = rig.board.bus(32, 33), {}
    rig.run(900, lambda: tries.setdefault(bus.bytes_sent, rig.timeline.seconds))
    times = sorted(tries.values())
    pauses = [round((later - earlier) / 5) * 5 for earlier, later in pairwise(times)]
    assert [pause for pause in pauses if pause > 10][:5] == pytest.approx(
        [15, 30, 60, 120, 120], abs=5
    )


@pytest.mark.parametrize("kind", I2C_CHIPS)
@pytest.mark.parametrize("place", ["indoor", "outdoor"])
def test_a_stuck_bus_is_freed_before_the_trust_is_lost(kind, place):
    rig = Rig(indoor_sensor=kind, outdoor_sensor=kind).run(10)
    for at_s in range(20, 1000, 100):
        inject(rig, place + "-bus-stuck", at_s, 0)
    rig.run(1200, keeps_trust(rig))


def test_the_c3_has_its_outdoor_bus_in_software():
    pins = {"sda_pin": 5, "scl_pin": 6, "outdoor_data_pin": 3, "outdoor_clock_pin": 4}
    rig = Rig(chip="esp32c3", outdoor_sensor="sht4x", relay_pin=7, button_pin=9, **pins).run(10)
    inject(rig, "outdoor-bus-stuck", 20, 0)
    rig.run(300, keeps_trust(rig))


@pytest.mark.parametrize("kind", HUMIDITY_CHIPS)
def test_a_hung_chip_is_power_cycled_before_the_trust_is_lost(kind):
    rig = Rig(outdoor_sensor=kind, outdoor_power_pin=27).run(15)
    inject(rig, "outdoor-hung", 20, 0)
    rig.run(600, keeps_trust(rig))
    assert not rig.chips["outdoor"].hung


@pytest.mark.parametrize("kind", HEATED_CHIPS)
@pytest.mark.parametrize("sample_s", [5, 30, 50])
def test_a_wet_chip_is_dried_and_its_warmth_is_never_taken_for_the_airs(kind, sample_s):
    rig = Rig(outdoor_sensor=kind, sample_s=sample_s).run(15)
    rig.chips["outdoor"].wet = True
    rig.run(1700, keeps_trust(rig))
    assert rig.sensors.outdoor.air.humidity == 100
    rig.run(500, keeps_trust(rig))
    assert rig.sensors.outdoor.air.humidity == pytest.approx(69.5, abs=0.5)
    assert rig.chips["outdoor"].heatings == 1


def test_a_heater_that_could_not_be_switched_off_is_reset():
    rig = Rig(outdoor_sensor="sht3x").run(10)
    chip = rig.chips["outdoor"]
    chip.wet = True
    while not chip.heatings:
        rig.run(1)
    inject(rig, "outdoor-bus-stuck", rig.timeline.seconds + 1, 0)
    rig.run(300, keeps_trust(rig))


@pytest.mark.parametrize("kind", HEATED_CHIPS)
@pytest.mark.parametrize("after_s", [2, 14, 18])
def test_a_restart_during_or_after_heating_gives_no_warm_reading(kind, after_s):
    rig = Rig(outdoor_sensor=kind, sample_s=60).run(20)
    rig.chips["outdoor"].wet = True
    while not rig.chips["outdoor"].heatings:
        rig.run(1)
    rig.run(after_s).restart()
    seen = set()
    rig.run(60, lambda: seen.add(rig.sensors.outdoor.temperature))
    assert max(seen - {None}) < -2.3 + 1


def test_an_sht4x_that_a_pin_feeds_is_never_heated():
    rig = Rig(outdoor_sensor="sht4x", outdoor_power_pin=27)
    rig.chips["outdoor"].wet = True
    assert rig.run(4000).chips["outdoor"].heatings == 0


def test_still_air_is_not_frozen():
    rig = Rig(indoor_sensor="sht75", outdoor_sensor="dht22", sample_s=10).run(15)
    rig.run(7200, keeps_trust(rig))


@pytest.mark.parametrize(
    "chosen", [{"role": "habitat"}, {"role": "display", "outdoor_sensor": "none"}]
)
def test_a_role_without_an_outdoor_sensor_has_no_such_sensor(chosen):
    sensors = Rig(**chosen).run(5).sensors
    assert (sensors.outdoor, sensors.fitted) == (None, [sensors.indoor])
