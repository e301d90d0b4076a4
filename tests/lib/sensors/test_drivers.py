"""Each driver against its chip's model, at the wires."""

import pytest

from tests.firmware.sensing.rig import HEATED_CHIPS, HUMIDITY_CHIPS, I2C_CHIPS, Rig


def cause_of(rig, driver):
    with pytest.raises(rig.importer.load("sensors").SensorError) as caught:
        driver.read()
    return caught.value.cause


def assert_true_to(air, reading):
    assert reading.temperature == pytest.approx(air[0], abs=0.11)
    assert reading.humidity == pytest.approx(air[1], abs=0.3)


@pytest.mark.parametrize("kind", HUMIDITY_CHIPS)
def test_a_read_gives_the_air_over_the_whole_range(kind):
    airs = [(-38, 60, 1040), (-0.1, 98, 700), (21.6, 3, 1013), (55, 20, 330), (79, 50, 1090)]
    for seed, air in enumerate(airs):
        rig = Rig(seed, outdoor_sensor=kind)
        rig.air["outdoor"] = air
        reading = rig.driver().read()
        assert_true_to(air, reading)
        assert reading.pressure == (pytest.approx(air[2], abs=0.01) if kind == "bme280" else None)


@pytest.mark.parametrize("kind", HUMIDITY_CHIPS)
@pytest.mark.parametrize(
    ("knob", "value", "cause"),
    [("plugged", False, "no_answer"), ("damaged_frames", 99, "checksum")],
)
def test_a_failed_read_says_why_and_the_next_one_works(kind, knob, value, cause):
    rig = Rig(outdoor_sensor=kind)
    chip, driver = rig.chips["outdoor"], rig.driver()
    driver.read()
    normal = getattr(chip, knob)
    setattr(chip, knob, value)
    assert cause_of(rig, driver) == cause
    setattr(chip, knob, normal)
    chip.restart()
    assert_true_to(rig.air["outdoor"], driver.read())


@pytest.mark.parametrize("kind", HUMIDITY_CHIPS)
def test_a_shorted_line_fails_within_seconds(kind):
    rig = Rig(outdoor_sensor=kind)
    rig.board.wire(32).pull_low("short", True)
    assert cause_of(rig, rig.driver()) == ("no_answer" if kind == "dht22" else "bus_stuck")
    assert rig.timeline.seconds < 2


@pytest.mark.parametrize("kind", HUMIDITY_CHIPS)
def test_a_supply_dip_at_any_wait_gives_an_error_or_the_truth(kind):
    for dip_at in range(8):
        rig = Rig(outdoor_sensor=kind)
        driver = rig.driver()
        steps = driver.measure()
        try:
            for index in range(20):
                wait_ms = next(steps)
                if index == dip_at:
                    rig.chips["outdoor"].restart()
                rig.timeline.advance(1000 * wait_ms)
        except StopIteration as finished:
            assert_true_to(rig.air["outdoor"], finished.value)
        except rig.importer.load("sensors").SensorError:
            assert_true_to(rig.air["outdoor"], driver.read())
        else:
            pytest.fail("the measurement never ended")


@pytest.mark.parametrize(("kind", "least_s"), [("dht22", 2), ("aht20", 2), ("sht75", 4)])
def test_reads_in_a_row_keep_the_chips_least_interval(kind, least_s):
    rig = Rig(outdoor_sensor=kind)
    driver = rig.driver()
    driver.read()
    began_s = rig.timeline.seconds
    driver.read()
    assert least_s <= rig.timeline.seconds - began_s < least_s + 0.5


@pytest.mark.parametrize("pause_s", [60, 7 * 86400])
@pytest.mark.parametrize("twos_complement", [False, True])
def test_a_dht22_never_gives_the_air_from_before_a_pause(pause_s, twos_complement):
    rig = Rig(outdoor_sensor="dht22")
    rig.chips["outdoor"].twos_complement = twos_complement
    driver = rig.driver()
    driver.read()
    rig.timeline.advance(pause_s * 1_000_000)
    rig.air["outdoor"] = (-12.3, 40, 1000)
    assert_true_to(rig.air["outdoor"], driver.read())


@pytest.mark.parametrize(("chip_id", "name"), [(0x58, "BMP280"), (0x61, "BME680"), (0x55, "0x55")])
def test_a_look_alike_of_the_bme280_is_named(chip_id, name):
    rig = Rig(outdoor_sensor="bme280")
    rig.chips["outdoor"].chip_id = chip_id
    with pytest.raises(rig.importer.load("sensors").SensorError, match=name):
        rig.driver().read()


def test_another_bme280_plugged_in_between_two_reads_gets_its_own_calibration():
    rig = Rig(outdoor_sensor="bme280")
    driver = rig.driver()
    driver.read()
    rig.chips["outdoor"].trim()
    rig.chips["outdoor"].restart()
    assert_true_to(rig.air["outdoor"], driver.read())


@pytest.mark.parametrize(
    ("fitted", "named", "cause"),
    [("sht3x", "sht4x", "wrong_chip"), ("sht4x", "sht3x", "no_answer")],
)
def test_one_sensirion_family_is_not_read_as_the_other(fitted, named, cause):
    rig = Rig(outdoor_sensor=fitted)
    rig.settings["outdoor_sensor"] = named
    assert cause_of(rig, rig.driver()) == cause


@pytest.mark.parametrize("kind", I2C_CHIPS)
def test_a_missing_chip_is_named_by_its_address(kind):
    rig = Rig(outdoor_sensor=kind)
    rig.chips["outdoor"].plugged = False
    with pytest.raises(Exception, match=hex(rig.chips["outdoor"].address)):
        rig.driver().read()


@pytest.mark.parametrize("kind", HEATED_CHIPS)
def test_a_heater_that_a_restart_left_on_is_off_after_the_first_read(kind):
    rig = Rig(outdoor_sensor=kind)
    driver = rig.driver()
    driver.read()
    next(driver.heat())
    rig.timeline.advance(5_000_000)
    driver = rig.driver()
    assert driver.read().temperature > rig.air["outdoor"][0] + 1
    rig.timeline.advance(90_000_000)
    assert_true_to(rig.air["outdoor"], driver.read())


def test_the_ds18b20_gives_a_temperature_or_the_cause_of_none():
    rig = Rig(wall_pin=4)
    probe, driver = (
        rig.chips["wall"],
        rig.importer.load("sensors.ds18b20").DS18B20(rig.machine.Pin(4)),
    )
    for t in (-10.125, 0.0, 25.0625):
        rig.air["wall"] = (t,)
        reading = driver.read()
        assert (reading.temperature, reading.humidity, reading.pressure) == (t, None, None)
    rig.timeline.after(0.3, probe.restart)
    assert cause_of(rig, driver) == "not_ready"  # and not 85 °C
    rig.air["wall"] = (127.94,)
    assert cause_of(rig, driver) == "impossible"
    probe.damaged_frames = 1
    assert cause_of(rig, driver) == "checksum"
    probe.family = 0x10
    assert cause_of(rig, driver) == "wrong_chip"
    probe.plugged = False
    assert cause_of(rig, driver) == "no_answer"
    probe.data.pull_low("short", True)
    assert cause_of(rig, driver) == "bus_stuck"  # and not 0 °C
