"""What one frame says."""

from sensors import Reading, in_range

_LOW_PERCENT = 15
_LOW_VOLTS = 2.5  # a lithium cell's knee


class Broadcast(Reading):
    """Any value that the frame lacks is None, the temperature too.

    make         as on the box; empty while the frame alone can't tell it from another product
    battery      in percent, and `volts`
    battery_low  by the percentage if there is one, else by the volts
    counter      of an encrypted frame: one that has not risen is a repeat or a replay
    """

    temperature: "float | None"  # type: ignore[assignment]

    def __init__(
        self,
        make: str,
        temperature: "float | None",
        humidity: "float | None",
        battery: "int | None" = None,
        volts: "float | None" = None,
        pressure: "float | None" = None,
    ) -> None:
        self.make = make
        self.temperature = None if temperature is None else in_range(temperature, -60, 100, "°C")
        self.humidity = None if humidity is None else in_range(humidity, 0, 100, "%RH")
        self.pressure = None if pressure is None else in_range(pressure, 300, 1200, "hPa")
        self.battery = None if battery is None else min(battery, 100)
        self.volts = volts
        self.battery_low = None if volts is None else volts < _LOW_VOLTS
        if battery is not None:
            self.battery_low = battery <= _LOW_PERCENT
        self.counter: int | None = None
