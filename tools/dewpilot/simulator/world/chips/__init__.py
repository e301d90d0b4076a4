"""Chips as their datasheets describe them at the wires. They share no code with the drivers.

A sensor's model is found by its name: importing it here is all that a new one needs.
"""

from .aht20 import AHT20 as AHT20
from .bme280 import BME280 as BME280
from .chip import I2CSensorChip
from .dht22 import DHT22 as DHT22
from .ds18b20 import DS18B20, OneWireModule
from .sensirion import SHT3x as SHT3x
from .sensirion import SHT4x as SHT4x
from .sht75 import SHT75 as SHT75

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..board import Board
    from .chip import Air, SensorChip


def wired_model(settings: "dict[str, Any]", place: str) -> "Any":
    """The class of the chip at that place, or None if no wire leads there."""
    if place == "outdoor" and settings["role"] == "habitat":
        return None
    for name, value in globals().items():
        if isinstance(value, type) and name.lower() == settings[place + "_sensor"]:
            return value
    return None


def fit_sensors(
    board: "Board",
    settings: "dict[str, Any]",
    indoor_air: "Callable[[], Air]",
    outdoor_air: "Callable[[], Air]",
    wall_c: "Callable[[], float]",
    seed: int,
) -> "dict[str, SensorChip]":
    """Wire the chips that the settings name to the board. Returns them by their sensors' names."""
    chips = {}
    if wired_model(settings, "indoor"):
        chips["indoor"] = _fit(board, settings, "indoor", indoor_air, 3 * seed)
    if wired_model(settings, "outdoor"):
        chips["outdoor"] = _fit(board, settings, "outdoor", outdoor_air, 3 * seed + 1)
    if settings["wall_pin"] is not None:
        chips["wall"] = probe = DS18B20(board.timeline, lambda: (wall_c(), 0, 0), 3 * seed + 2)
        probe.attach(board.wire(settings["wall_pin"]))
    board.modules["onewire"] = OneWireModule(board.timeline)
    return chips


def _fit(
    board: "Board", settings: "dict[str, Any]", name: str, air: "Callable[[], Air]", seed: int
) -> "SensorChip":
    chip: SensorChip = wired_model(settings, name)(board.timeline, air, seed)
    pins = settings[name + "_data_pin"], settings[name + "_clock_pin"]
    if isinstance(chip, I2CSensorChip):
        main_bus = settings["sda_pin"], settings["scl_pin"]
        chip.attach(board.bus(*(main_bus if name == "indoor" else pins)))
    else:
        chip.attach(*[board.wire(pin) for pin in pins[: chip.LINES]])  # type: ignore[attr-defined]
    if settings[name + "_power_pin"] is not None:
        chip.power_from(board.wire(settings[name + "_power_pin"]))
    return chip
