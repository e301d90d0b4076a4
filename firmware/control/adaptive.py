"""The default rule: take every true gap in the damp season, and only cheap ones outside it."""

import math

from micropython import const

from firmware.board.imports import temporary_imports
from firmware.settings import catalogue

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.air import Air
    from firmware.settings.values import Settings

    from .check import Check
    from .reasons import Reason, RuleWarning

_START_K = const(0.25)  # the least hysteresis
_SWING = const(0.2)  # of the price, each way: the fan itself narrows a wide gap

# Kelvins of gap asked for each kelvin of cooling. In a damp room it is the physical price: a
# colder wall is a damper one. In a dry room the water is worth less than the heat.
_DAMP_RH = const(80)
_DAMP_PRICE = const(0.05)
_DRY_RH = const(57)
_DRY_PRICE = const(0.8)
_WALLS_S = const(6 * 3600)  # the room's humidity over this time stands for that of its walls

# While dry air is plentiful, the room dries by its leaks, and the fan can pick the best hours.
_MEAN_GAP_S = const(5 * 86400)
_MEAN_GAP_SHARE = const(0.45)

_NOISE_S = const(240)  # smaller changes are smoothed over this time
_NOISE_K = const(1.0)
_SPIKE_K = const(3.0)  # within that time, one bad read may pass the trust checks with so much

_BLOCK_S = const(1200)
_LONGEST_STEP_S = const(900)  # readings further apart can't show a check's response
_WIDEST_CHECK_K = const(8)
_FINISH_CHECK_K = const(0.5)  # once a check has paused, it may run this far below the threshold
_SOON_S = const(3 * 3600)  # between checks
_SELDOM_S = const(26 * 3600)
_OVERDUE_S = const(10 * 3600)  # then a wider gap will do, to see that the fan still works
_FOLLOWING: "tuple[Reason, ...]" = (
    "drying",
    "checking",
    "damper_opening",
    "min_pause",
    "switching",
)

_K_PER_RH = const(0.2)  # of dew point, in air of 75 %RH


class Adaptive:
    """`offset` is taken off the gap, even before it is `known`; the rest must exceed `needed`."""

    def __init__(self, settings: "Settings", stored: "Any") -> None:
        self._settings = settings
        self.needed = self._asked = self._cold_k = self._swing_k = self._spare = 0.0
        self._mean_gap = self._walls_rh = 0.0
        self._seen_at: int | None = None
        self._drying_s = 0
        self.restart(stored)

    def restart(self, stored: "Any" = None) -> None:
        """Learn afresh, or from what memory() gave, if that is about the same sensors."""
        sensors = self._describe_sensors()
        if not (isinstance(stored, dict) and stored.get("sensors") == sensors):
            stored = {}
        self._learn(stored.get("fit"), stored.get("recent"), None)
        self._sensors = sensors
        self._check: Check | None = None
        self._check_in_s = _SOON_S

    def _learn(self, fit: object, recent: object, check: "Check | None") -> None:
        bound_k = 0.0
        for name in (self._settings.indoor_sensor, self._settings.outdoor_sensor):
            kind = catalogue.named(name)
            bound_k += kind.error_k + _K_PER_RH * kind.error_rh
        with temporary_imports():
            from .learner import Learner
        learner = Learner(bound_k, fit, recent)
        if check:
            moisture, warmth = check.moisture, check.warmth
            learner.add(moisture.gap, moisture.bump, warmth.gap, warmth.bump)
            if learner.settled:
                self._check_in_s = _SELDOM_S
        self._wide_wait_s = 0 if learner.suspects_fan else _OVERDUE_S
        self._fit, self._recent = learner.memory(), learner.recent()
        self.offset, self._caution, self.known = learner.mean, learner.caution, learner.known
        self.warnings: tuple[RuleWarning, ...] = learner.warnings()

    def _describe_sensors(self) -> str:
        words = []
        for place in ("indoor", "outdoor"):
            words.append(
                self._settings.at(place, "sensor") + self._settings.at(place, "ble_address")
            )
            for name in ("offset_k", "offset_rh"):
                words.append(str(round(100 * self._settings.at(place, name))))
        return " ".join(words)

    def memory(self) -> "dict[str, Any]":
        return {"sensors": self._sensors, "fit": self._fit, "recent": self._recent}

    def settings_changed(self) -> None:
        if self._sensors != self._describe_sensors():
            self.restart()

    def interrupt(self) -> None:
        """A reading is missing. The sensor that comes back may be another one."""
        self._check = self._seen_at = None
        self._check_in_s = min(self._check_in_s, _SOON_S)

    def disturb(self) -> None:
        """Something else has changed the room's air, so a check under way shows nothing."""
        self._check = None

    def observe(self, now: int, indoor: "Air", outdoor: "Air", reason: "Reason") -> None:
        """reason: the decision that has stood since the last update."""
        first = self._seen_at is None
        elapsed = now - (now if self._seen_at is None else self._seen_at)
        self._seen_at = now
        settings = self._settings
        gap = indoor.dew_point - outdoor.dew_point
        asked = settings.margin_k
        if settings.learn_offset:
            gap -= self.offset
            asked += self._caution
            self._run_check(now, elapsed, indoor, outdoor, gap, reason)
        else:
            self._check = None

        self._mean_gap += (gap - self._mean_gap) * elapsed / (_MEAN_GAP_S + elapsed)
        share = 1 if first else elapsed / (_WALLS_S + elapsed)
        self._walls_rh += (indoor.humidity - self._walls_rh) * share
        dryness = min(1, max(0, (_DAMP_RH - self._walls_rh) / (_DAMP_RH - _DRY_RH)))
        price = _DAMP_PRICE + (_DRY_PRICE - _DAMP_PRICE) * dryness
        self._cold_k = price * max(0, indoor.temperature - outdoor.temperature)
        price_k = self._cold_k + _MEAN_GAP_SHARE * max(0, self._mean_gap)
        self._asked, self._swing_k = asked + price_k, _SWING * price_k

        change = gap - self._asked - self._spare
        real = first or abs(change) > (_SPIKE_K if elapsed < _NOISE_S else _NOISE_K)
        self._spare += change if real else change * (1 - math.exp(-elapsed / _NOISE_S))

    def _run_check(
        self, now: int, elapsed: int, indoor: "Air", outdoor: "Air", gap: float, reason: "Reason"
    ) -> None:
        self._check_in_s = max(-_OVERDUE_S, self._check_in_s - elapsed)
        self._drying_s = self._drying_s + elapsed if reason == "drying" else 0
        check, settings = self._check, self._settings
        blind = elapsed > _LONGEST_STEP_S or indoor.assumed or outdoor.assumed
        if blind or reason not in _FOLLOWING:
            self._check = None
        elif check:
            check.add(now, indoor, outdoor)
            if check.paused:
                self._check_in_s = _SOON_S
            if check.done:
                self._check = None
                try:
                    self._learn(self._fit, self._recent, check)
                except (OSError, MemoryError):  # that costs this check, not the fan's control
                    pass
        elif self._check_in_s <= (0 if gap < _WIDEST_CHECK_K else -self._wide_wait_s):
            # The pause is two blocks long, and comes after two and a half.
            block_s = max(_BLOCK_S, 30 * settings.min_pause_min)
            if self._drying_s >= max(_BLOCK_S, 60 * settings.min_run_min - 2 * block_s):
                try:
                    with temporary_imports():
                        from . import check as experiment
                except (OSError, MemoryError):
                    self._check_in_s = _BLOCK_S
                else:
                    self._check = experiment.Check(now, block_s, indoor, outdoor)

    def decide(self, gap: float, fan: bool) -> "Reason":
        check = self._check
        if check and check.paused:
            threshold = -self._swing_k - _FINISH_CHECK_K
        else:
            threshold = -self._swing_k if fan else self._swing_k + _START_K
        self.needed = self._asked + threshold
        if self._spare > threshold:
            return "checking" if check and check.paused and not check.resumed else "drying"
        if gap < 0:
            return "outside_wetter"
        return "not_worth_cold" if self._cold_k > self.needed / 2 else "gap_too_small"
