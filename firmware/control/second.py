"""What a second relay can run. Each follows the fan's decision, and returns the final reason."""

from micropython import const

from .reasons import RUNNING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.air import Air
    from firmware.settings.values import Settings

    from .reasons import Reason

_HYSTERESIS_RH = const(5)
_AIRING_HELPS: "tuple[Reason, ...]" = RUNNING + ("checking", "min_pause")


class Damper:
    """Opens before the fan starts, and closes when it stops."""

    def __init__(self, settings: "Settings") -> None:
        self._settings = settings
        self.on = False
        self.ready_at = 0

    def follow(self, now: int, reason: "Reason", indoor: "Air | None") -> "Reason":
        wanted = reason in RUNNING
        if wanted and not self.on:
            self.ready_at = now + self._settings.damper_s
        self.on = wanted
        return "damper_opening" if wanted and now < self.ready_at else reason


class Dehumidifier:
    """Runs while the room is too damp and airing can't help."""

    def __init__(self, settings: "Settings") -> None:
        self._settings = settings
        self.on = False
        self.ready_at = 60 * settings.dehumidifier_rest_min  # it may have run until the boot

    def follow(self, now: int, reason: "Reason", indoor: "Air | None") -> "Reason":
        """indoor is None unless both sensors are trusted and the owner lets it run."""
        limit = self._settings.dehumidifier_rh - (_HYSTERESIS_RH if self.on else 0)
        wanted = indoor is not None and indoor.humidity > limit and reason not in _AIRING_HELPS
        if self.on and not wanted:
            self.ready_at = now + 60 * self._settings.dehumidifier_rest_min
        self.on = wanted and now >= self.ready_at
        return reason
