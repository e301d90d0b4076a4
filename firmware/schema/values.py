"""The little of the schema that the running firmware keeps in memory."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Settings = dict[str, Any]


class SettingsError(ValueError):
    """A setting that can't be used. The message names the setting and what it accepts."""


def minute_of_day(time: str) -> int:
    """The minutes since midnight of a time such as "07:30"."""
    return int(time[:2]) * 60 + int(time[3:])


def relay_wiring(settings: "Settings") -> "list[tuple[int, int]]":
    """The pin and off level of each relay in use, the main one first."""
    names = [] if settings["role"] == "display" else ["relay"]
    if names and settings["second_relay"] != "none":
        names.append("second_relay")
    return [(settings[name + "_pin"], int(settings[name + "_active_low"])) for name in names]
