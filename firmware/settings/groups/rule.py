"""Defines when a cellar's fan, damper and dehumidifier run."""

from ..field import Choice, Flag, Number, TimeOfDay, check_order
from ..values import SettingsError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..values import Settings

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
    Number("min_run_min", 20, 0, 240, "min", "The shortest run; a terrarium's default is 2."),
    Number("min_pause_min", 20, 0, 240, "min", "The shortest pause; a terrarium's default is 5."),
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
)
HABITAT_DEFAULTS = {"min_run_min": 2, "min_pause_min": 5}  # Its air responds within minutes.


def check(settings: "Settings") -> None:
    check_order(settings, "outdoor_min_c", "outdoor_max_c", "°C")
    if settings.gap_hysteresis_k > settings.gap_on_k:
        raise SettingsError("hysteresis_over_gap", name="gap_hysteresis_k", other="gap_on_k")
