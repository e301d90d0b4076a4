"""Defines a habitat's bands of humidity, its day and night, and its limits of temperature."""

from firmware.air import Air

from ..field import Choice, Number, TimeOfDay, check_order
from ..values import SettingsError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..values import Objection, Settings

TITLE = "Habitat"
FIELDS = (
    Choice("habitat_output", "humidifier", ("humidifier", "fan"), "What a terrarium's relay runs."),
    Choice("band_unit", "rh", ("rh", "absolute"), "The bands are in %RH, or in g/m³."),
    Number("day_low", 60.0, 0, 100, "", "The bottom of the day band."),
    Number("day_high", 75.0, 0, 100, "", "The top of the day band."),
    Number("night_low", 75.0, 0, 100, "", "The bottom of the night band."),
    Number("night_high", 90.0, 0, 100, "", "The top of the night band."),
    TimeOfDay("day_from", "08:00", "The day band begins."),
    TimeOfDay("night_from", "20:00", "The night band begins."),
    Number(
        "longest_run_min", 10, 1, 240, "min", "A humidifier runs this long at most, then rests."
    ),
    Number("humidifier_rest_min", 20, 1, 1440, "min", "Its rest after such a run."),
    Number("habitat_min_c", 15.0, -10, 60, "°C", "A colder terrarium raises a warning."),
    Number("habitat_max_c", 35.0, -10, 60, "°C", "So does a warmer one."),
)


def check(settings: "Settings") -> None:
    check_order(settings, "day_low", "day_high")
    check_order(settings, "night_low", "night_high")
    check_order(settings, "habitat_min_c", "habitat_max_c", "°C")


def objections(settings: "Settings") -> "Iterator[Objection]":
    if settings.role == "habitat" and settings.band_unit == "absolute":
        most = Air(settings.habitat_max_c, 100).absolute
        for name, top in (("day_high", settings.day_high), ("night_high", settings.night_high)):
            if top > most:
                error = SettingsError(
                    "band_over_saturation",
                    name=name,
                    high=top,
                    other="habitat_max_c",
                    most=round(most, 1),
                )
                yield (name, "band_unit", "habitat_max_c", "role"), error
