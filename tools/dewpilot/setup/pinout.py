"""The pins that setup proposes for each chip, and the wiring as a table."""

from collections.abc import Iterator, Mapping
from typing import Any

from dewpilot import options
from dewpilot.tables import format_table
from firmware.settings import catalogue, pins
from firmware.settings.values import Settings

CHIP_NAMES = {"esp32": "ESP32", "esp32s3": "ESP32-S3", "esp32c3": "ESP32-C3"}
DISPLAY_NAMES = {
    "ssd1306": "0.96 inch OLED (SSD1306)",
    "ssd1306_32": "OLED of 32 rows (SSD1306)",
    "sh1106": "1.3 inch OLED (SH1106)",
    "none": "none",
}
# The owner adds this resistor to a sensor's data line. I²C modules have their own.
_PULL_UPS = {catalogue.DATA_LINE: "4.7k", catalogue.DATA_AND_CLOCK: "10k"}

# The schema's own defaults are the classic ESP32's.
PROPOSED_PINS: dict[str, dict[str, int]] = {
    "esp32": {},
    "esp32s3": {
        "relay_pin": 4,
        "second_relay_pin": 5,
        "button_pin": 0,
        "sda_pin": 8,
        "scl_pin": 9,
        "indoor_data_pin": 6,
        "indoor_clock_pin": 7,
        "outdoor_data_pin": 10,
        "outdoor_clock_pin": 11,
    },
    "esp32c3": {
        "relay_pin": 10,
        "second_relay_pin": 3,
        "button_pin": 9,
        "sda_pin": 4,
        "scl_pin": 5,
        "indoor_data_pin": 6,
        "indoor_clock_pin": 7,
        "outdoor_data_pin": 0,
        "outdoor_clock_pin": 1,
    },
}

Wire = tuple[str, str, str]  # the part's pin, the board's pin, a remark
_NO_WIRES = "the board's BOOT button: no wires"
_SUPPLY = [("VCC", "3V3", ""), ("GND", "GND", "")]


def merged(earlier: options.Settings, answers: options.Settings) -> options.Settings:
    """With another chip, the earlier pins mean nothing: that chip's proposals take their place."""
    fields = options.fields_by_name()
    earlier_chip = earlier.get("chip", fields["chip"].default)
    chip = answers.get("chip", earlier_chip)
    if chip == earlier_chip:
        return earlier | answers
    # An optional pin stays, to be refused if it must be: a hold contact may not just vanish.
    kept = {
        name: value
        for name, value in earlier.items()
        if fields[name].kind != "pin" or None in (value, fields[name].default)
    }
    return PROPOSED_PINS[chip] | kept | answers


def table(settings: Settings) -> str:
    """Every wire to be made, part by part."""
    rows = [("Part", "Its pin", CHIP_NAMES[settings.chip], "")]
    for part, wires in parts(settings):
        rows += [("" if index else part, *wire) for index, wire in enumerate(wires)]
    if all(remark == _NO_WIRES or not (part or remark) for part, *_, remark in rows[1:]):
        return "There is nothing to wire."
    return format_table(rows, "plain")


def parts(settings: Settings) -> Iterator[tuple[str, list[Wire]]]:
    """Yield each part's name, and its wires."""
    gpio = {name: f"GPIO {getattr(settings, name)}" for name in pins.in_use(settings)}
    main_bus = (gpio.get("sda_pin", ""), gpio.get("scl_pin", ""))
    for place in ("indoor", "outdoor"):
        kind = catalogue.fitted(settings, place)
        if kind and kind.link != catalogue.REMOTE:
            lines = [gpio[name] for name in catalogue.line_settings(place, kind)] or main_bus
            supply = [("VCC", gpio.get(f"{place}_power_pin", "3V3"), ""), ("GND", "GND", "")]
            yield f"{place.title()} {kind.label}", supply + _signals(kind, *lines)
    if probe := catalogue.fitted(settings, "wall"):
        remark = f"{_PULL_UPS[probe.link]} resistor from here to 3V3"
        yield f"Wall {probe.label}", [*_SUPPLY, ("DQ", gpio["wall_pin"], remark)]
    if settings.display != "none":
        yield f"Display {settings.display.partition('_')[0].upper()}", _SUPPLY + _i2c(*main_bus)
    if settings.ds3231:
        yield "Clock DS3231", _SUPPLY + _i2c(*main_bus)
    for relay, label in (
        ("relay", "Relay"),
        ("second_relay", f"Relay, {settings.second_relay}"),
    ):
        if f"{relay}_pin" in gpio and is_switched(relay, vars(settings)):
            off_level = "3V3" if getattr(settings, f"{relay}_active_low") else "GND"
            signal = ("IN", gpio[f"{relay}_pin"], f"10k resistor from here to {off_level}")
            yield label, [("VCC", "3V3", "5V for a 5 V module"), ("GND", "GND", ""), signal]
    for name, label, remark in (
        ("hold_pin", "Hold contact", "potential-free; closed while the fan may run"),
        ("button_pin", "Button", _button_remark(settings)),
    ):
        if name in gpio:
            yield label, [("one side", gpio[name], remark), ("other side", "GND", "")]


def is_switched(relay: str, settings: Mapping[str, Any]) -> bool:
    """Whether the role has a use for "relay" or "second_relay". A hygrostat has no fan."""
    if settings["role"] != "cellar":
        return relay == "relay" and settings["role"] == "habitat"
    return bool(settings["outdoor_sensor" if relay == "relay" else relay] != "none")


def _signals(kind: catalogue.Kind, data: str, clock: str = "") -> list[Wire]:
    if kind.link == catalogue.I2C:
        return _i2c(data, clock)
    remark = f"{_PULL_UPS[kind.link]} resistor from here to its VCC"
    return [("DATA", data, remark), *([("SCK", clock, "")] if clock else [])]


def _i2c(data: str, clock: str) -> list[Wire]:
    return [("SDA", data, ""), ("SCL", clock, "")]


def _button_remark(settings: Settings) -> str:
    boot_button = 9 if settings.chip == "esp32c3" else 0
    return _NO_WIRES if settings.button_pin == boot_button else ""
