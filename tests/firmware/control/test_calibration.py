import math
import random

import pytest

from firmware.control.calibration import Calibration
from firmware.sensing.sensor import Sensor
from firmware.settings import schema
from tests.firmware.net.mqtt.test_devices import SENSORS


def calibrate(indoor, outdoor, **chosen):
    """The sensors are functions of the minute."""
    settings = schema.complete(chosen)
    calibration = Calibration(settings, 0)
    for now in range(0, 5 * 3600, settings.sample_s):
        calibration.add(now, indoor(now / 60), outdoor(now / 60), now)
    return calibration


def airs_after(calibration, indoor, outdoor, **chosen):
    settings = schema.complete(chosen | calibration.changes)
    sensors = Sensor("indoor", settings), Sensor("outdoor", settings)
    for sensor, reading in zip(sensors, (indoor, outdoor), strict=True):
        sensor.offer(0, *reading)
        sensor.offer(30, *reading)
    return [sensor.air for sensor in sensors]


@pytest.mark.parametrize(
    "chosen", [{}, {"sample_s": 600}, {"indoor_self_heating_k": 2.0}, {"indoor_offset_rh": 9.0}]
)
def test_sensors_thirteen_points_apart_come_to_agree(chosen):
    indoor, outdoor = (23.2, 46.8), (22.8, 60.0)
    calibration = calibrate(lambda _: indoor, lambda _: outdoor, **chosen)
    report = calibration.report()
    assert (report["state"], report["progress"]) == ("done", 1)
    assert "3.4 K apart" in report["message"] or "3.5 K apart" in report["message"]
    inside, outside = airs_after(calibration, indoor, outdoor, **chosen)
    assert inside.dew_point == pytest.approx(outside.dew_point, abs=0.02)
    assert inside.temperature == pytest.approx(outside.temperature, abs=0.02)


def test_it_waits_for_a_noisy_sensor_that_came_in_from_the_cold():
    noise = random.Random(1)

    def outdoor(minute):
        left = math.exp(-minute / 10)
        return 20.4 - 15 * left + noise.gauss(0, 0.05), 53 + 30 * left + noise.gauss(0, 0.3)

    calibration = calibrate(lambda _: (20, 50), outdoor)
    inside, outside = airs_after(calibration, (20, 50), (20.4, 53))
    assert inside.dew_point == pytest.approx(outside.dew_point, abs=0.1)
    assert "a good match" in calibration.report()["message"]


@pytest.mark.parametrize(
    ("outdoor", "why"),
    [
        (lambda minute: (20, 60 if 22 < minute < 24 else 50), "the air moved"),
        (lambda minute: (20 + minute / 20, 50), "never kept still"),
        (lambda minute: (20, 50) if minute < 20 else None, "outdoor sensor gives no"),
        (lambda _: (12, 50), "side by side"),
        (lambda _: (20, 99), "drier room"),
    ],
)
def test_a_bad_run_is_refused(outdoor, why):
    calibration = calibrate(lambda _: (20, 50), outdoor)
    assert (calibration.state, calibration.changes) == ("refused", {})
    assert why in calibration.report()["message"]


def test_one_sensor_is_refused_at_once():
    assert Calibration(schema.complete({"role": "habitat"}), 0).state == "refused"


@pytest.mark.parametrize("every_s", [600, 3600])
def test_slow_sensors_are_matched_by_what_they_report_from_the_box(every_s):
    """They hung far apart, and have warmed to the box's air by their second report from it."""
    settings = schema.complete(SENSORS | {"wifi_ssid": "home", "mqtt_host": "broker"})
    calibration = Calibration(settings, 0)
    hung, warming, boxed = ((15, 75), (17, 60)), ((19, 55), (20, 52)), ((21, 50), (21, 54))
    for now in range(0, 12 * 3600, 30):
        reports = (now + 60) // every_s
        calibration.add(now, *(hung, warming, boxed)[min(reports, 2)], reports * every_s - 60)
    assert calibration.changes == {
        "indoor_offset_k": 0,
        "indoor_offset_rh": 2,
        "outdoor_offset_k": 0,
        "outdoor_offset_rh": -2,
    }
