"""Where one sensor is plugged in: its driver, its lines and its supply."""

import sys

from machine import Pin
from micropython import const

from sensors import I2CSensor, SensorError

from .bus import Bus

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from sensors import Measurement, Sensor

    from ..schema.field import Settings

_OFF_MS = const(5000)
_POWER_UP_MS = const(2000)


def _driver_class(kind: str) -> "type":
    """Import a driver only when a setting names it."""
    __import__("sensors." + kind)
    driver: type = getattr(sys.modules["sensors." + kind], kind.upper().replace("X", "x"))
    return driver


class Port:
    def __init__(self, name: str, kind: str, settings: "Settings", main_bus: "Bus | None") -> None:
        power_pin = settings.get(name + "_power_pin")
        self.supply = None if power_pin is None else Pin(power_pin, Pin.OUT, value=1)
        self._class = _driver_class(kind)
        self._bus = None
        self._pins: list[int] = []  # the lines that no other chip uses
        on_i2c = issubclass(self._class, I2CSensor)
        if name == "wall":
            self._pins = [settings["wall_pin"]]
        elif on_i2c and name == "indoor":
            self._bus = main_bus
        else:
            data, clock = settings[name + "_data_pin"], settings[name + "_clock_pin"]
            self._pins = [data] if kind == "dht22" else [data, clock]
            if on_i2c:
                hz = 1000 * settings["outdoor_i2c_khz"]
                self._bus = Bus(1, data, clock, hz, settings["chip"])
        self.driver = self._new_driver()

    def measure(self) -> "Measurement":
        """The driver's measure(), at whichever of its addresses the chip answers."""
        driver = self.driver
        if not (self._bus and isinstance(driver, I2CSensor)):
            return (yield from driver.measure())
        addresses = driver.ADDRESSES
        untried = len(addresses)
        while True:
            try:
                return (yield from driver.measure())
            except SensorError as error:
                untried -= 1
                if error.cause == "no_answer":
                    following = addresses.index(driver.address) + 1
                    driver.address = addresses[following % len(addresses)]
                    if untried:
                        continue
                # Whatever the cause: the ESP32 may report a held line as a missing chip.
                self._bus.recover()
                raise

    def cycle_power(self, supply: Pin) -> "Iterator[int]":
        supply.value(0)
        for pin in self._pins:  # or the pull-ups would keep the chip alive
            Pin(pin, Pin.OPEN_DRAIN, value=0)
        yield _OFF_MS
        supply.value(1)
        for pin in self._pins:
            Pin(pin, Pin.OPEN_DRAIN, value=1)
        yield _POWER_UP_MS
        if self._bus:
            self._bus.recover()
        self.driver = self._new_driver()

    def _new_driver(self) -> "Sensor":
        wiring = [self._bus.i2c] if self._bus else [Pin(pin) for pin in self._pins]
        driver: Sensor = self._class(*wiring)
        return driver
