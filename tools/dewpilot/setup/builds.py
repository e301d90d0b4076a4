"""The parts that each guide says to buy. setup proposes them."""

from dewpilot.options import Settings

CHIP = "esp32s3"
_WIRED: Settings = {"display": "ssd1306", "fan_switch": "relay"}
# By the role's stored name.
PARTS: dict[str, Settings] = {
    "cellar": _WIRED | {"indoor_sensor": "sht4x", "outdoor_sensor": "sht4x"},
    "display": _WIRED | {"indoor_sensor": "bme280", "outdoor_sensor": "ble"},
    "habitat": _WIRED | {"indoor_sensor": "sht4x"},
}
_GUIDES = {"display": "weather-display", "habitat": "terrarium"}


def guide(settings: Settings) -> str:
    """Return the page that goes on from the installation."""
    if settings["role"] != "cellar":
        return f"docs/{_GUIDES[settings['role']]}.md"
    if settings["language"] == "de":
        return "docs/keller.md"
    return "docs/cellar-no-wires.md" if settings["indoor_sensor"] == "ble" else "docs/cellar.md"
