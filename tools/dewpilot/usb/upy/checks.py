"""What `dewpilot doctor` tries on a board, after agent.py."""

import time

from machine import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from agent import main_bus

    from firmware.schema.values import Settings

_CLICK_MS = 500
_POWER_UP_MS = 200
_DHT22_INTERVAL_MS = 2100


def scan(index: int, sda: int, scl: int, hz: int, chip: str, power: "int | None") -> object:
    """The addresses that answer, or None if a line is held low."""
    from firmware.sensing.bus import Bus

    if power is not None:
        Pin(power, Pin.OUT, value=1)
        time.sleep_ms(_POWER_UP_MS)
    Bus(index, sda, scl, hz, chip).recover()
    if not all(Pin(line, Pin.IN, Pin.PULL_UP).value() for line in (sda, scl)):
        return None
    return Bus(index, sda, scl, hz, chip).i2c.scan()


def show_test(settings: "Settings") -> None:
    from firmware.display.screen import show_only

    show_only(settings, main_bus(settings), ("dewpilot", "doctor"))


def read_sensors(settings: "Settings", has_main_bus: bool) -> "Iterator[object]":
    from firmware.sensing.sensors import Sensors

    sensors = Sensors(settings, main_bus(settings) if has_main_bus else None)
    began = time.ticks_ms()

    def now() -> int:
        return time.ticks_diff(time.ticks_ms(), began) // 1000

    wired = [gauge for gauge in sensors.gauges if gauge.kind != "mqtt"]
    for _ in range(3):  # a gauge trusts, or blames, only what it has seen twice
        time.sleep_ms(_DHT22_INTERVAL_MS)  # the firmware may only just have read it
        sensors.start(now())
        while (wait_ms := sensors.step(now())) is not None and sensors.sampling:
            time.sleep_ms(wait_ms)
        if all(gauge.fault != "starting" for gauge in wired):
            break
    for gauge in wired:
        rh = gauge.air.humidity if gauge.air else None
        yield gauge.name, gauge.kind, gauge.fault, gauge.temperature, rh


def ds3231_time(settings: "Settings") -> object:
    from firmware.ds3231 import DS3231

    return DS3231(main_bus(settings).i2c).read()


def click(gpio: int, off: int, hold_gpio: "int | None") -> bool:
    """Close a relay for a moment. False if the hold contact forbids it, or cuts it short."""
    hold = None if hold_gpio is None else Pin(hold_gpio, Pin.IN, Pin.PULL_UP)
    relay = Pin(gpio, Pin.OUT, value=off)
    time.sleep_ms(_CLICK_MS)  # parts one relay's click from the next, and lets the pull-up rise
    try:
        for _ in range(_CLICK_MS // 10):
            if hold and hold.value():
                return False
            relay.value(1 - off)
            time.sleep_ms(10)
    finally:
        relay.value(off)
    return True
