"""The habitat role: hold one air within a band, by a fan or by a humidifier."""

from micropython import const

from firmware.settings.values import minute_of_day

from .schedule import within

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.air import Air
    from firmware.settings.values import Settings

    from .reasons import Reason, RuleWarning

_AIM = 0.8  # of the way across the band: the further a run goes, the later the next one comes
_LEAST_RISE_RH = const(3)  # of a run of the humidifier that counts as having misted
_HYSTERESIS_K = const(0.5)


class Habitat:
    """Starts at one edge of the band and stops near the other. It never writes a setting."""

    def __init__(self, settings: "Settings") -> None:
        self._settings = settings
        self.night = self._resting = False
        self.value = 0.0
        self._used_s = 0.0
        self._rh_at_rest = 100.0
        self._no_effect = self._too_cold = self._too_hot = False

    @property
    def humidifies(self) -> bool:
        return self._settings.habitat_output == "humidifier"

    @property
    def seconds_left(self) -> int:
        """Of the humidifier's longest run."""
        return int(60 * self._settings.longest_run_min - self._used_s)

    def band(self, night: bool) -> "tuple[float, float]":
        settings = self._settings
        if night:
            return settings.night_low, settings.night_high
        return settings.day_low, settings.day_high

    def has_night_band(self) -> bool:
        settings = self._settings
        return settings.day_from != settings.night_from and self.band(True) != self.band(False)

    def observe(self, elapsed: int, minute: "int | None", air: "Air | None", on: bool) -> None:
        settings = self._settings
        self.night = minute is not None and within(
            minute, minute_of_day(settings.night_from), minute_of_day(settings.day_from)
        )
        if air:
            self.value = air.humidity if settings.band_unit == "rh" else air.absolute
            t = air.temperature
            self._too_cold = t < settings.habitat_min_c + _HYSTERESIS_K * self._too_cold
            self._too_hot = t > settings.habitat_max_c - _HYSTERESIS_K * self._too_hot
        # Rest wins run time back bit by bit, so that a short break can't begin a new full run.
        longest = settings.longest_run_min
        used = elapsed if on else -elapsed * longest / settings.humidifier_rest_min
        self._used_s = min(60 * longest, max(0.0, self._used_s + used))
        if self._used_s == 0 or self.seconds_left <= 0:
            self._resting = self._used_s > 0
        if air and not on:
            self._rh_at_rest = air.humidity
        elif air and air.humidity >= min(95, self._rh_at_rest + _LEAST_RISE_RH):
            self._no_effect = False
        elif air and self._resting:
            self._no_effect = self.value < self.band(self.night)[0]

    def warnings(self) -> "tuple[RuleWarning, ...]":
        found: tuple[RuleWarning, ...] = ()
        if self._no_effect and self.humidifies:
            found = ("mist_no_effect",)
        if self._too_cold or self._too_hot:
            found += ("habitat_cold" if self._too_cold else "habitat_hot",)
        return found

    def resting(self) -> "Reason | None":
        return "longest_run" if self._resting and self.humidifies else None

    def decide(self, on: bool) -> "Reason":
        low, high = self.band(self.night)
        reach = _AIM * (high - low) * on
        if self.humidifies:
            if self.value < low + reach:
                return "humidifying"
            return "above_band" if self.value > high else "in_band"
        if self.value > high - reach:
            return "venting"
        return "below_band" if self.value < low else "in_band"
