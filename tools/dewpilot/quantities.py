"""Every quantity of an air, by name: what `calc` prints and `convert --add` offers.

They come from the lean tier, so that a PC and a board agree to the digit.
"""

from collections.abc import Callable
from dataclasses import dataclass

import humidity
from dewpilot.errors import UserError
from humidity import amounts, atmosphere, comfort

Formula = Callable[[float, float, float], float | None]


@dataclass(frozen=True)
class Quantity:
    name: str
    column: str  # the name with its unit, for a table's head or a JSON key
    label: str
    unit: str
    digits: int  # after the point
    compute: Formula  # of °C, % and hPa; None where the quantity has no meaning
    absent: str = ""  # where that is

    def format(self, value: float | None) -> str:
        if value is None:
            return ""
        return f"{value:z.{self.digits}{'e' if abs(value) >= 1e9 else 'f'}}"


def _of_reading(
    function: Callable[[float, float], float], low: float | None = None, high: float | None = None
) -> Formula:
    """A formula that needs no pressure, and has no value below or above these °C."""

    def compute(t: float, rh: float, p: float) -> float | None:
        humidity.vapour_pressure(t, rh)  # a reading out of range is an error, not an absence
        if (low is not None and t < low) or (high is not None and t > high):
            return None
        return function(t, rh)

    return compute


def _frost_point(t: float, rh: float, p: float) -> float | None:
    frost_point = humidity.frost_point(t, rh)
    return frost_point if frost_point <= 0 else None


_ALL = (
    Quantity("dew_point", "dew_point_c", "Dew point", "°C", 2, _of_reading(humidity.dew_point)),
    Quantity("frost_point", "frost_point_c", "Frost point", "°C", 2, _frost_point, "above 0 °C"),
    Quantity("wet_bulb", "wet_bulb_c", "Wet bulb", "°C", 2, humidity.wet_bulb),
    Quantity(
        "absolute",
        "absolute_g_m3",
        "Absolute humidity",
        "g/m³",
        2,
        _of_reading(humidity.absolute_humidity),
    ),
    Quantity("mixing", "mixing_g_kg", "Mixing ratio", "g/kg", 2, humidity.mixing_ratio),
    Quantity(
        "specific", "specific_g_kg", "Specific humidity", "g/kg", 2, amounts.specific_humidity
    ),
    Quantity(
        "vapour", "vapour_hpa", "Vapour pressure", "hPa", 2, _of_reading(humidity.vapour_pressure)
    ),
    Quantity(
        "saturation",
        "saturation_hpa",
        "Saturation pressure",
        "hPa",
        2,
        lambda t, rh, p: humidity.saturation_pressure(t),
    ),
    Quantity(
        "vpd",
        "vpd_kpa",
        "Vapour pressure deficit",
        "kPa",
        3,
        _of_reading(amounts.vapour_pressure_deficit),
    ),
    Quantity("density", "density_kg_m3", "Air density", "kg/m³", 4, humidity.air_density),
    Quantity("enthalpy", "enthalpy_kj_kg", "Enthalpy", "kJ/kg", 2, humidity.enthalpy),
    Quantity(
        "mole_fraction", "mole_fraction", "Mole fraction", "mol/mol", 5, amounts.mole_fraction
    ),
    Quantity(
        "molar_density",
        "molar_density_mol_m3",
        "Molar density",
        "mol/m³",
        2,
        lambda t, rh, p: amounts.molar_density(t, p),
    ),
    Quantity(
        "molecules",
        "molecules_per_cm3",
        "Water molecules",
        "per cm³",
        3,
        _of_reading(amounts.molecules_per_cm3),
    ),
    Quantity(
        "heat_index",
        "heat_index_c",
        "Heat index",
        "°C",
        1,
        _of_reading(comfort.heat_index, high=60),
        "over 60 °C",
    ),
    Quantity("humidex", "humidex_c", "Humidex", "°C", 1, _of_reading(comfort.humidex)),
    Quantity(
        "simmer",
        "simmer_c",
        "Summer simmer index",
        "°C",
        1,
        _of_reading(comfort.summer_simmer_index, 21, 60),
        "for 21..60 °C",
    ),
    Quantity(
        "cloud_base", "cloud_base_m", "Cloud base", "m", 0, _of_reading(atmosphere.cloud_base)
    ),
)
QUANTITIES = {quantity.name: quantity for quantity in _ALL}

# A quantity also answers to its column and its label: "absolute_g_m3", "Absolute humidity".
_BY_ALIAS = {
    alias: quantity
    for quantity in _ALL
    for alias in (quantity.name, quantity.column, quantity.label.lower().replace(" ", "_"))
}


def named(names: str) -> list[Quantity]:
    """The quantities in a list such as "wet-bulb,vpd", each once. "all" is every one."""
    chosen: list[Quantity] = []
    for name in filter(None, map(str.strip, names.split(","))):
        alias = name.lower().replace("-", "_").replace(" ", "_").replace("vapor", "vapour")
        if alias == "all":
            chosen += _ALL
        elif alias in _BY_ALIAS:
            chosen.append(_BY_ALIAS[alias])
        else:
            raise UserError(f"no quantity is called {name!r}; choose from {', '.join(QUANTITIES)}")
    return list(dict.fromkeys(chosen))
