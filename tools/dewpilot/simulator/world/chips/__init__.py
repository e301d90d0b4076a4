"""Chips as their datasheets describe them at the wires. They share no code with the drivers."""

from .aht20 import AHT20
from .bme280 import BME280
from .dht22 import DHT22
from .ds18b20 import DS18B20, OneWireModule
from .sensirion import SHT3x, SHT4x
from .sht75 import SHT75

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..board import Board
    from .chip import Air, SensorChip

_ON_I2C = {"aht20": AHT20, "bme280": BME280, "sht3x": SHT3x, "sht4x": SHT4x}


def fit_sensors(
    board: "Board",
    settings: "dict[str, Any]",
    indoor_air: "Callable[[], Air]",
    outdoor_air: "Callable[[], Air]",
    wall_c: "Callable[[], float]",
    seed: int,
) -> "dict[str, SensorChip]":
    """Wire the chips that the settings name to the board. Returns them by their sensors' names."""
    chips = {"indoor": _fit(board, settings, "indoor", indoor_air, 3 * seed)}
    if settings["role"] != "habitat" and settings["outdoor_sensor"] not in ("none", "mqtt"):
        chips["outdoor"] = _fit(board, settings, "outdoor", outdoor_air, 3 * seed + 1)
    if settings["wall_pin"] is not None:
        chips["wall"] = probe = DS18B20(board.timeline, lambda: (wall_c(), 0, 0), 3 * seed + 2)
        probe.attach(board.wire(settings["wall_pin"]))
    board.modules["onewire"] = OneWireModule(board.timeline)
    return chips


def _fit(
    board: "Board", settings: "dict[str, Any]", name: str, air: "Callable[[], Air]", seed: int
) -> "SensorChip":
    kind = settings[name + "_sensor"]
    data, clock = settings[name + "_data_pin"], settings[name + "_clock_pin"]
    chip: SensorChip
    if kind == "dht22":
        chip = DHT22(board.timeline, air, seed)
        chip.attach(board.wire(data))
    elif kind == "sht75":
        chip = SHT75(board.timeline, air, seed)
        chip.attach(board.wire(data), board.wire(clock))
    else:
        if name == "indoor":
            data, clock = settings["sda_pin"], settings["scl_pin"]
        chip = _ON_I2C[kind](board.timeline, air, seed)
        chip.attach(board.bus(data, clock))
    if settings[name + "_power_pin"] is not None:
        chip.power_from(board.wire(settings[name + "_power_pin"]))
    return chip
