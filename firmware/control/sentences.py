"""Each reason as one plain sentence with its numbers, in the owner's unit of temperature."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .controller import Controller

# A name in braces is a setting, or one of the values below. Those that end in _c are
# temperatures, and those in _k are differences of temperature.
_TEXTS = {
    "starting": "waiting for the first readings",
    "hold": "held by the hold input",
    "indoor_fault": "no trusted reading from the indoor sensor",
    "outdoor_fault": "no trusted reading from the outdoor sensor",
    "calibrating": "the sensors are being calibrated",
    "too_cold": "the room is too cold ({inside_c}, minimum {indoor_min_c}, outside {outside_c})",
    "outside_too_cold": "outside is too cold ({outside_c}, minimum {outdoor_min_c})",
    "outside_too_warm": "outside is too warm ({outside_c}, maximum {outdoor_max_c})",
    "manual_on": "by hand, for {minutes} more min",
    "manual_off": "by hand, for {minutes} more min",
    "quiet_hours": "quiet hours, until {quiet_until}",
    "daily_airing": "daily airing ({daily_airing_min} min a day)",
    "dry_enough": "the room is dry enough ({rh} %, target {target_rh} %)",
    "outside_wetter": "outside air is wetter (dew point {outside_dew_c}, inside {inside_dew_c})",
    "gap_too_small": "outside air is not dry enough (gap {gap_k}, needs {needed_k})",
    "not_worth_cold": "not worth the cold (gap {gap_k}, needs {needed_k} at {outside_c} outside)",
    "outside_warmer": "outside is not cooler ({outside_c}, inside {inside_c})",
    "checking": "a short pause to check the sensors (gap {gap_k})",
    "drying": "drying (dew point outside {outside_dew_c}, inside {inside_dew_c})",
    "min_run": "finishing the shortest run of {min_run_min} min",
    "min_pause": "finishing the shortest pause of {min_pause_min} min",
    "damper_opening": "the damper takes {damper_s} s to open",
    "no_relay": "the display role switches nothing",
    "in_band": "{band}",
    "venting": "venting, {band}",
    "humidifying": "humidifying, {band}",
    "above_band": "too damp, {band}",
    "below_band": "too dry, {band}",
    "longest_run": "resting after the longest run of {longest_run_min} min",
}


def sentence(controller: "Controller") -> str:
    template = _TEXTS[controller.reason]
    if "dew point" in template and controller.cellar and abs(controller.cellar.correction) >= 0.1:
        so_far = " so far" if controller.offset is None else ""
        template = template[:-1] + ", sensor offset {offset_k}" + so_far + ")"
    parts = template.split("{")
    text = ("On: " if controller.fan else "Off: ") + parts[0]
    for part in parts[1:]:
        name, rest = part.split("}")
        text += _shown(controller, name) + rest
    if controller.second and controller.settings["second_relay"] == "dehumidifier":
        text += "; the dehumidifier runs"
    return text


def _shown(controller: "Controller", name: str) -> str:
    if name == "band":
        return _band(controller)
    settings = controller.settings
    value = settings[name] if name in settings else _measured(controller, name)
    fahrenheit = settings["temperature_unit"] == "F"
    if name.endswith("_c"):
        return f"{value * 1.8 + 32:.1f} °F" if fahrenheit else f"{value:.1f} °C"
    if name.endswith("_k"):
        return f"{value * 1.8:.1f} °F" if fahrenheit else f"{value:.1f} K"
    return value if isinstance(value, str) else f"{value:.0f}"


def _measured(controller: "Controller", name: str) -> float:
    if name == "minutes":
        return max(0, (controller.manual_until or 0) - controller.now + 59) // 60
    indoor, outdoor, cellar = controller.indoor, controller.outdoor, controller.cellar
    assert indoor and outdoor and cellar  # only a cellar's rule gives reasons with readings
    return {
        "rh": indoor.humidity,
        "inside_c": indoor.temperature,
        "outside_c": outdoor.temperature,
        "inside_dew_c": indoor.dew_point,
        "outside_dew_c": outdoor.dew_point,
        "gap_k": cellar.gap,
        "offset_k": cellar.correction,
        "needed_k": cellar.needed_gap,
    }[name]


def _band(controller: "Controller") -> str:
    habitat = controller.habitat
    assert habitat
    low, high = habitat.band(habitat.night)
    unit = "%" if controller.settings["band_unit"] == "rh" else "g/m³"
    which = "night" if habitat.night else "day"
    return f"humidity {habitat.value:.1f} {unit} ({which} band {low:g} to {high:g})"
