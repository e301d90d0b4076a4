"""The habitat role: hold one air within a band, by a fan or by a humidifier."""

from firmware.settings.values import minute_of_day

from .schedule import within

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.air import Air
    from firmware.settings.values import Settings

    from .reasons import Reason


class Habitat:
    """Starts at the edge of the band and stops at its middle. It never writes a setting."""

    def __init__(self, settings: "Settings") -> None:
        self._settings = settings
        self.night = self._resting = False
        self.value = 0.0
        self._used_s = 0.0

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
        # Rest wins run time back bit by bit, so that a short break can't begin a new full run.
        longest = settings.longest_run_min
        used = elapsed if on else -elapsed * longest / settings.humidifier_rest_min
        self._used_s = min(60 * longest, max(0.0, self._used_s + used))
        if self._used_s == 0 or self.seconds_left <= 0:
            self._resting = self._used_s > 0

    def resting(self) -> "Reason | None":
        return "longest_run" if self._resting and self.humidifies else None

    def decide(self, on: bool) -> "Reason":
        low, high = self.band(self.night)
        middle = (low + high) / 2
        if self.humidifies:
            if self.value < (middle if on else low):
                return "humidifying"
            return "above_band" if self.value > high else "in_band"
        if self.value > (middle if on else high):
            return "venting"
        return "below_band" if self.value < low else "in_band"
