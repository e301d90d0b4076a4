"""One air, with the quantities that the rule and the display need."""

import humidity

_STANDARD_HPA = 1013.25


class Air:
    """°C, %RH and hPa as measured (pressure may be None); dew point °C, g/m³ and g/kg derived."""

    assumed = False  # its humidity is a cautious guess, as the sensor's is in doubt

    def __init__(self, temperature: float, rh: float, pressure: "float | None" = None) -> None:
        self.temperature = temperature
        self.humidity = rh
        self.pressure = pressure
        self.dew_point, self.absolute, self.mixing = humidity.moisture(
            temperature, rh, pressure or _STANDARD_HPA
        )


def station_pressure(indoor: "Air | None", outdoor: "Air | None") -> "float | None":
    """From whichever sensor has a barometer."""
    return (indoor.pressure if indoor else None) or (outdoor.pressure if outdoor else None)


def rounded(value: float, digits: int) -> float:
    """For output: never -0.0."""
    return round(value, digits) + 0
