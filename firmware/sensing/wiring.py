"""From the settings to a sensor's driver, lines and supply. It is in memory only at the start."""

import sys

from machine import Pin

from sensors import I2CSensor

from .bus import Bus

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..schema.values import Settings
    from .channel import Channel


def connect(channel: "Channel", settings: "Settings", main_bus: "Bus | None") -> None:
    """Give the channel its driver and bus, and the means of revival that its wiring allows."""
    name, kind = channel.gauge.name, channel.gauge.kind
    power_pin = settings.get(name + "_power_pin")
    supply = None if power_pin is None else Pin(power_pin, Pin.OUT, value=1)
    __import__("sensors." + kind)  # only the drivers that are named
    driver_class = getattr(sys.modules["sensors." + kind], kind.upper().replace("X", "x"))
    on_i2c = issubclass(driver_class, I2CSensor)
    pins = []  # the lines that no other chip uses
    if name == "wall":
        pins = [settings["wall_pin"]]
    elif on_i2c and name == "indoor":
        channel.bus = main_bus
    else:
        data, clock = settings[name + "_data_pin"], settings[name + "_clock_pin"]
        pins = [data] if kind == "dht22" else [data, clock]
        if on_i2c:
            channel.bus = Bus(1, data, clock, 1000 * settings["outdoor_i2c_khz"], settings["chip"])
    lines = [Pin(pin) for pin in pins]
    channel.driver = driver_class(channel.bus.i2c) if channel.bus else driver_class(*lines)
    channel.gauge.stillness.flickers = kind != "dht22"
    if supply:
        from .revival import PowerSwitch

        channel.revivals.append(PowerSwitch(supply, lines))
    # An SHT4x's heater draws more than a pin can give.
    if hasattr(driver_class, "heat") and not (supply and kind == "sht4x"):
        from .revival import Dryer, cool_down

        channel.revivals.append(Dryer())
        channel.prelude = cool_down(channel)
