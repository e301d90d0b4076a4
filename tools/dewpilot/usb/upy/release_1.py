# type: ignore
"""firmware/service.py for a board on release 1, which has none. It calls that release's modules."""

import time

from firmware.sensing.bus import Bus
from machine import Pin

from firmware import schema as _schema


def save_settings(text):
    from firmware import settings

    try:
        settings.save(settings.loads(text))
    except ValueError as error:
        return str(error)


def set_clock(chosen, unix):
    from firmware.clock import Clock

    settings = _schema.complete(chosen)
    clock = Clock(settings, _main_bus(settings) if settings["ds3231"] else None)
    before = clock.unix()
    clock.set(unix)
    return before


def scan(index, sda, scl, hz, chip, power):
    if power is not None:
        Pin(power, Pin.OUT, value=1)
        time.sleep_ms(200)
    Bus(index, sda, scl, hz, chip).recover()
    if all(Pin(line, Pin.IN, Pin.PULL_UP).value() for line in (sda, scl)):
        return Bus(index, sda, scl, hz, chip).i2c.scan()


def show_test(chosen):
    from firmware.display.screen import show_only

    settings = _schema.complete(chosen)
    show_only(settings, _main_bus(settings), ("dewpilot", "doctor"))


def read_sensors(chosen):
    from firmware.clock import Clock
    from firmware.pins import in_use

    from firmware.sensing.sensors import Sensors

    settings = _schema.complete(chosen)
    sensors = Sensors(settings, _main_bus(settings) if "sda_pin" in in_use(settings) else None)
    wired = [gauge for gauge in sensors.gauges if gauge.kind != "mqtt"]
    clock = Clock(settings, None)
    for _ in range(3):
        time.sleep_ms(2100)
        sensors.start(clock.advance())
        while (wait_ms := sensors.step(clock.advance())) is not None and sensors.sampling:
            time.sleep_ms(wait_ms)
        if all(gauge.fault != "starting" for gauge in wired):
            break
    return [(g.name, g.kind, g.fault, g.temperature, g.air and g.air.humidity) for g in wired]


def clock_chip_time(chosen):
    from firmware.ds3231 import DS3231

    return DS3231(_main_bus(_schema.complete(chosen)).i2c).read()


def _main_bus(settings):
    return Bus(0, settings["sda_pin"], settings["scl_pin"], 100_000, settings["chip"])
