from firmware.air import Air

from ..field import Choice, Flag, Number, TimeOfDay
from ..values import SettingsError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..values import Objection, Settings

TITLE = "Fan"
FIELDS = (
    Choice(
        "rule",
        "adaptive",
        ("adaptive", "gap", "absolute"),
        "adaptive weighs drying against cooling; gap is a fixed dew-point gap; absolute is g/m³.",
    ),
    Flag("learn_offset", True, "The adaptive rule pauses the fan to learn the sensors' offset."),
    Number("margin_k", 0.0, 0, 10, "K", "Added to the gap that the adaptive rule asks for."),
    Number("gap_on_k", 3.0, 0.5, 20, "K", "The gap rule starts above this dew-point gap."),
    Number("gap_hysteresis_k", 1.0, 0, 10, "K", "It stops once the gap is this much smaller."),
    Number("target_rh", 50.0, 20, 90, "%", "The room is dry enough at this humidity."),
    Number("indoor_min_c", 10.0, 0, 25, "°C", "Below this, no colder air is let in."),
    Number("outdoor_min_c", -15.0, -40, 20, "°C", "No air colder than this is let in."),
    Number("outdoor_max_c", 40.0, 10, 60, "°C", "No air warmer than this is let in."),
    Number("min_run_min", 20, 0, 240, "min", "The shortest run; in a habitat, 2 by default."),
    Number("min_pause_min", 20, 0, 240, "min", "The shortest pause; in a habitat, 5 by default."),
    TimeOfDay("quiet_from", "00:00", "Quiet hours begin. The same time twice: none."),
    TimeOfDay("quiet_until", "00:00", "Quiet hours end."),
    Number("daily_airing_min", 0, 0, 720, "min", "Air this long every day, even with wetter air."),
    Number("hold_after_min", 0, 0, 240, "min", "Stay off this long after the hold input ends."),
    Number("manual_min", 30, 1, 1440, "min", "How long on or off by hand lasts."),
    Number("damper_s", 30, 1, 600, "s", "The time that a damper takes to open."),
    Number("dehumidifier_rh", 70.0, 30, 95, "%", "A dehumidifier starts above this humidity."),
    Number("dehumidifier_rest_min", 10, 3, 120, "min", "The shortest rest of its compressor."),
    Number("dehumidifier_run_min", 15, 0, 120, "min", "Its shortest run."),
    Number("dehumidifier_min_c", 5.0, -10, 25, "°C", "In a room colder than this, it stays off."),
    Number("cold_wall_k", 2.0, 0, 10, "K", "With no wall probe: the coldest wall, below the air."),
    Number("fan_m3_h", 100, 1, 5000, "m³/h", "The fan's flow, for the estimate of litres."),
    Choice("habitat_output", "humidifier", ("humidifier", "fan"), "What a habitat's relay runs."),
    Choice("band_unit", "rh", ("rh", "absolute"), "A habitat's bands are in %RH, or in g/m³."),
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
    Number("habitat_min_c", 15.0, -10, 60, "°C", "A colder habitat raises a warning."),
    Number("habitat_max_c", 35.0, -10, 60, "°C", "So does a warmer one."),
)
HABITAT_DEFAULTS = {"min_run_min": 2, "min_pause_min": 5}  # its air answers within minutes

_ORDERED = (
    ("outdoor_min_c", "outdoor_max_c"),
    ("day_low", "day_high"),
    ("night_low", "night_high"),
    ("habitat_min_c", "habitat_max_c"),
)


def check(settings: "Settings") -> None:
    for low, high in _ORDERED:
        bottom, top = getattr(settings, low), getattr(settings, high)
        if bottom >= top:
            raise SettingsError(f"{low} ({bottom:g}) must be less than {high} ({top:g})")
    if settings.gap_hysteresis_k > settings.gap_on_k:
        raise SettingsError("gap_hysteresis_k must not exceed gap_on_k, or wetter air gets in")


def objections(settings: "Settings") -> "Iterator[Objection]":
    if settings.role == "habitat" and settings.band_unit == "absolute":
        most = Air(settings.habitat_max_c, 100).absolute
        for name, top in (("day_high", settings.day_high), ("night_high", settings.night_high)):
            if top > most:
                yield (
                    (name, "band_unit", "habitat_max_c", "role"),
                    f"{name} is {top:g} g/m³, and air at habitat_max_c holds at most {most:.1f}; "
                    "lower the band, or set band_unit=rh",
                )
