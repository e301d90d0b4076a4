"""Why the relay is as it is."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Literal

    Reason = Literal[
        "starting",  # off: no reading yet
        "hold",  # off: the hold input is open, or was a short while ago
        "indoor_fault",  # off: no trusted indoor reading
        "outdoor_fault",  # off: no trusted outdoor reading
        "calibrating",  # off: the sensors hang side by side
        "too_cold",  # off: the room is at its minimum, and outside is colder
        "outside_too_cold",  # off
        "outside_too_warm",  # off
        "manual_on",  # on
        "manual_off",  # off
        "quiet_hours",  # off
        "daily_airing",  # on
        "dry_enough",  # off
        "outside_wetter",  # off
        "gap_too_small",  # off: outside is drier, but not by enough to be sure
        "not_worth_cold",  # off: outside is drier, but would cool more than it dries
        "outside_warmer",  # off: the absolute-humidity rule wants cooler air
        "checking",  # off: a pause that shows what the fan achieves
        "drying",  # on
        "min_run",  # on: finishing the shortest run
        "min_pause",  # off: finishing the shortest pause
        "damper_opening",  # off: about to start
        "no_relay",  # off: the display role switches nothing
        "in_band",  # off: the habitat is within its band
        "venting",  # on: the habitat's fan
        "humidifying",  # on: the habitat's humidifier
        "above_band",  # off: too damp, which a humidifier can't mend
        "below_band",  # off: too dry, which a fan can't mend
        "longest_run",  # off: the humidifier rests after its longest run
        "compressor_run",  # off: the dehumidifier finishes its shortest run first
        "switching",  # off: the plug has not yet confirmed that it is on
        "plug_silent",  # off, or soon: the plug doesn't answer, and its timer ends any run
        "plug_password",  # off, likewise: it refuses the password
        "plug_refused",  # off, likewise: what answers is no such plug, or doesn't obey
        "plug_by_hand",  # off: someone has switched it, and it stays off for five minutes
        "plug_no_power",  # off: the plug is on, but its meter shows no load
        "dehumidifying",  # on: the dehumidifier of a cellar that has no fan
    ]
    RuleWarning = Literal[
        "fan_no_effect",  # the room's air does not answer the fan
        "wrong_air",  # it answers as if the fan's air were damper than the sensors say
        "clock_unset",  # a schedule is set, and waits for the time
        "sensors_disagree",  # the learned offset is as large as the sensors' tolerances allow
        "mist_no_effect",  # the humidifier's longest run left the air as it was
        "habitat_cold",
        "habitat_hot",
    ]

# The history stores a reason as its place in this list: add at the end only.
CODES: "tuple[Reason, ...]" = (
    "starting",
    "hold",
    "indoor_fault",
    "outdoor_fault",
    "calibrating",
    "too_cold",
    "outside_too_cold",
    "outside_too_warm",
    "manual_on",
    "manual_off",
    "quiet_hours",
    "daily_airing",
    "dry_enough",
    "outside_wetter",
    "gap_too_small",
    "not_worth_cold",
    "outside_warmer",
    "checking",
    "drying",
    "min_run",
    "min_pause",
    "damper_opening",
    "no_relay",
    "in_band",
    "venting",
    "humidifying",
    "above_band",
    "below_band",
    "longest_run",
    "compressor_run",
    "switching",
    "plug_silent",
    "plug_password",
    "plug_refused",
    "plug_by_hand",
    "plug_no_power",
    "dehumidifying",
)

RUNNING: "tuple[Reason, ...]" = (
    "drying",
    "min_run",
    "manual_on",
    "daily_airing",
    "venting",
    "humidifying",
    "dehumidifying",
)
