"""The cellar role: its limits of temperature and humidity, and the three rules."""

from .learner import Learner

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..air import Air
    from ..schema.field import Settings

_HYSTERESIS_K = 0.5
_HYSTERESIS_RH = 3
_ABSOLUTE_G_M3 = 0.5


class Cellar:
    """observe() every update; frost() and decide() only while both airs are trusted."""

    def __init__(self, settings: "Settings", learned: object) -> None:
        self._settings = settings
        self.learner = Learner(settings, learned)
        self.gap = self.needed_gap = 0.0
        self._too_cold = self._outside_too_cold = self._outside_too_warm = self._dry = False
        self.read_settings()

    def read_settings(self) -> None:
        settings = self._settings
        self._learns = settings["rule"] == "adaptive" and settings["learn_offset"]

    @property
    def offset(self) -> "float | None":
        return self.learner.offset if self._learns else None

    def warnings(self) -> "tuple[str, ...]":
        return ()

    def observe(
        self, now: int, indoor: "Air | None", outdoor: "Air | None", fan: bool, undisturbed: bool
    ) -> None:
        if indoor is None or outdoor is None:
            return
        settings = self._settings
        self._indoor, self._outdoor = indoor, outdoor
        self.gap = indoor.dew_point - outdoor.dew_point
        inside, outside = indoor.temperature, outdoor.temperature
        slack = _HYSTERESIS_K * self._too_cold
        self._too_cold = inside < settings["indoor_min_c"] + slack and outside < inside + slack
        slack = _HYSTERESIS_K * self._outside_too_cold
        self._outside_too_cold = outside < settings["outdoor_min_c"] + slack
        slack = _HYSTERESIS_K * self._outside_too_warm
        self._outside_too_warm = outside > settings["outdoor_max_c"] - slack
        self._dry = indoor.humidity <= settings["target_rh"] + _HYSTERESIS_RH * self._dry

    def frost(self) -> "str | None":
        if self._too_cold:
            return "too_cold"
        return "outside_too_cold" if self._outside_too_cold else None

    def decide(self, fan: bool) -> str:
        if self._outside_too_warm:
            return "outside_too_warm"
        if self._dry:
            return "dry_enough"
        settings = self._settings
        cooling = max(0.0, self._indoor.temperature - self._outdoor.temperature)
        price = min(1.2, max(0.2, 1.2 - (self._indoor.humidity - 60) / 25))
        self.needed_gap = (0 if fan else 0.5) + price * cooling + settings["margin_k"]
        if self.gap > self.needed_gap:
            return "drying"
        return "outside_wetter" if self.gap < 0 else "not_worth_cold"
