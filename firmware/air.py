"""One air, with the quantities that the rule and the display need."""

import humidity

STANDARD_HPA = 1013.25


class Air:
    """°C, %RH and hPa as measured (pressure may be None); dew point °C, g/m³ and g/kg derived."""

    def __init__(self, temperature: float, rh: float, pressure: "float | None" = None) -> None:
        self.temperature = temperature
        self.humidity = rh
        self.pressure = pressure
        self.dew_point, self.absolute, self.mixing = humidity.moisture(
            temperature, rh, pressure or STANDARD_HPA
        )
