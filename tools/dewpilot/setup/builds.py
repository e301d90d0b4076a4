"""The parts that each guide says to buy. setup proposes them."""

from dewpilot.options import Settings, fields_by_name

CHIP = "esp32s3"
_WIRED: Settings = {"display": "ssd1306", "fan_switch": "relay"}
# By the role's stored name.
PARTS: dict[str, Settings] = {
    "cellar": _WIRED | {"indoor_sensor": "sht4x", "outdoor_sensor": "sht4x"},
    "display": _WIRED | {"indoor_sensor": "bme280", "outdoor_sensor": "ble"},
    "habitat": _WIRED | {"indoor_sensor": "sht4x"},
}
_GUIDES = {"display": "weather-display", "habitat": "terrarium"}


def with_parts(chosen: Settings, role: str) -> Settings:
    """Return the settings with the role's parts in place of their own. Defaults aren't stored."""
    return {
        name: value
        for name, value in (chosen | PARTS[role]).items()
        if name not in PARTS[role] or value != fields_by_name()[name].default
    }


def guide(settings: Settings) -> str:
    """Return the page that goes on from the installation."""
    if settings["role"] != "cellar":
        return f"docs/{_GUIDES[settings['role']]}.md"
    if settings["language"] == "de":
        return "docs/keller.md"
    return "docs/cellar-no-wires.md" if settings["indoor_sensor"] == "ble" else "docs/cellar.md"
