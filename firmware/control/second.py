"""What a second relay can run. Each follows the fan's decision, and returns the final reason."""

from micropython import const

from .reasons import RUNNING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.air import Air
    from firmware.settings.values import Settings

    from .cellar import Cellar
    from .reasons import Reason
    from .schedule import Schedule

_HYSTERESIS_RH = const(5)
_HYSTERESIS_K = const(0.5)
_AIRING_HELPS: "tuple[Reason, ...]" = RUNNING + ("checking", "min_pause")


class Damper:
    """Opens before the fan starts, and closes when it stops."""

    def __init__(self, settings: "Settings") -> None:
        self._settings = settings
        self.on = False
        self.ready_at = 0

    def follow(self, now: int, reason: "Reason", powered: bool) -> "Reason":
        wanted = reason in RUNNING
        if wanted and not powered:
            self.ready_at = now + self._settings.damper_s
        self.on = wanted
        return "damper_opening" if wanted and now < self.ready_at else reason


class Dehumidifier:
    """Runs while the room is too damp and airing can't help. `ready_at`: when it may switch."""

    def __init__(self, settings: "Settings") -> None:
        self._settings = settings
        self.on = self._too_cold = False
        self.ready_at = 60 * settings.dehumidifier_rest_min  # it may have run until the boot

    def follow(
        self,
        now: int,
        reason: "Reason",
        indoor: "Air | None",
        cellar: "Cellar",
        schedule: "Schedule | None",
        last_reason: "Reason",
    ) -> "Reason":
        """indoor is None unless it is trusted and the owner lets the dehumidifier run."""
        fan_works = "fan_no_effect" not in cellar.warnings() and not last_reason.startswith("plug_")
        was_on = self.on
        self._switch(
            now, indoor, schedule, False if fan_works and reason in _AIRING_HELPS else None
        )
        if self.on != was_on:
            cellar.adaptive.disturb()
        waits = self.on and fan_works and reason in ("drying", "daily_airing")
        return "compressor_run" if waits else reason

    def alone(
        self, now: int, limit: "Reason | None", indoor: "Air | None", schedule: "Schedule | None"
    ) -> "Reason":
        """As a hygrostat, with no fan beside it. `limit` is what outranks the humidity."""
        by_hand = limit == "manual_on"
        if limit and not by_hand:
            self._switch(now, None, schedule, False)
            return limit
        wanted = self._switch(now, indoor, None if by_hand else schedule, by_hand or None)
        if self.on:
            return (limit or "dehumidifying") if wanted else "min_run"
        if self._too_cold:
            return "too_cold"
        if wanted:
            return "min_pause" if now < self.ready_at else "quiet_hours"
        return "dry_enough"

    def _switch(
        self, now: int, indoor: "Air | None", schedule: "Schedule | None", wanted: "bool | None"
    ) -> bool:
        """Returns whether it is wanted: by the humidity, unless the caller has said."""
        settings = self._settings
        may_start = not (schedule and schedule.quiet_within(settings.dehumidifier_run_min))
        allowed = False
        if indoor:
            slack = _HYSTERESIS_K if self._too_cold else 0
            self._too_cold = indoor.temperature - slack < settings.dehumidifier_min_c
            allowed = not self._too_cold and (self.on or may_start)
            if wanted is None:
                wanted = indoor.humidity > settings.dehumidifier_rh - _HYSTERESIS_RH * self.on
        on = bool(allowed and wanted)
        if on != self.on and (now >= self.ready_at or (self.on and not allowed)):
            self.on = on
            minutes = settings.dehumidifier_run_min if on else settings.dehumidifier_rest_min
            self.ready_at = now + 60 * minutes
        return bool(wanted)
