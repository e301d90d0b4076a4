"""The cellar role: its limits of temperature and humidity, and the choice of three rules."""

from micropython import const

from .adaptive import Adaptive
from .totals import VAPOUR_PER_K

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.air import Air
    from firmware.settings.values import Settings

    from .reasons import Reason, RuleWarning

_HYSTERESIS_K = const(0.5)
_HYSTERESIS_RH = const(3)
_REBOUND_RH = const(10)  # air that the fan has dried springs back: no reason to start again
_REBOUND_S = const(2 * 3600)
_ABSOLUTE_G_M3 = const(0.5)


class Cellar:
    """observe() at every update; frost() and decide() only while both airs are trusted.

    `gap` is the dew point inside minus outside, less the `correction` that has been learned.
    """

    def __init__(self, settings: "Settings", learned: object) -> None:
        self._settings = settings
        self.adaptive = Adaptive(settings, learned)
        self.gap = self.needed_gap = self.correction = 0.0
        self._too_cold = self._outside_too_cold = self._outside_too_warm = self._dry = False
        self._rebounds_until = 0

    def _learns(self) -> bool:
        return self._settings.rule == "adaptive" and self._settings.learn_offset

    @property
    def offset(self) -> "float | None":
        return self.adaptive.offset if self._learns() and self.adaptive.known else None

    def warnings(self) -> "tuple[RuleWarning, ...]":
        return self.adaptive.warnings if self._learns() else ()

    def observe(
        self, now: int, indoor: "Air | None", outdoor: "Air | None", reason: "Reason"
    ) -> None:
        settings, adaptive = self._settings, self.adaptive
        if indoor is None or outdoor is None:
            adaptive.interrupt()
            return
        if settings.rule == "adaptive":
            adaptive.observe(now, indoor, outdoor, reason)
        else:
            adaptive.interrupt()
        self.correction = adaptive.offset if self._learns() else 0.0
        self._indoor, self._outdoor = indoor, outdoor
        self.gap = indoor.dew_point - outdoor.dew_point - self.correction

        inside, outside = indoor.temperature, outdoor.temperature
        slack = _HYSTERESIS_K if self._too_cold else 0
        self._too_cold = inside < settings.indoor_min_c + slack and outside < inside + slack
        slack = _HYSTERESIS_K if self._outside_too_cold else 0
        self._outside_too_cold = outside < settings.outdoor_min_c + slack
        slack = _HYSTERESIS_K if self._outside_too_warm else 0
        self._outside_too_warm = outside > settings.outdoor_max_c - slack
        slack = (_REBOUND_RH if now < self._rebounds_until else _HYSTERESIS_RH) * self._dry
        self._dry = indoor.humidity <= settings.target_rh + slack
        if self._dry and reason == "drying":
            self._rebounds_until = now + _REBOUND_S

    def frost(self) -> "Reason | None":
        if self._too_cold:
            return "too_cold"
        return "outside_too_cold" if self._outside_too_cold else None

    def decide(self, fan: bool) -> "Reason":
        if self._outside_too_warm:
            return "outside_too_warm"
        if self._dry:
            return "dry_enough"
        rule = self._settings.rule
        if rule == "adaptive":
            reason = self.adaptive.decide(self.gap, fan)
            self.needed_gap = self.adaptive.needed
            return reason
        return self._by_gap(fan) if rule == "gap" else self._by_absolute_humidity()

    def _by_gap(self, fan: bool) -> "Reason":
        self.needed_gap = self._settings.gap_on_k - fan * self._settings.gap_hysteresis_k
        if self.gap > self.needed_gap:
            return "drying"
        return "outside_wetter" if self.gap < 0 else "gap_too_small"

    def _by_absolute_humidity(self) -> "Reason":
        indoor, outdoor = self._indoor, self._outdoor
        missing = _ABSOLUTE_G_M3 - (indoor.absolute - outdoor.absolute)
        self.needed_gap = self.gap + missing / (VAPOUR_PER_K * outdoor.absolute)  # for the display
        if missing > 0:
            return "outside_wetter" if self.gap < 0 else "gap_too_small"
        return "drying" if outdoor.temperature < indoor.temperature else "outside_warmer"
