"""Ranks the limits above the role's rule, and says what the relays are to do and why."""

from micropython import const

from .reasons import RUNNING
from .totals import Totals

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.air import Air
    from firmware.settings.values import Settings

    from .airing import Airing
    from .cellar import Cellar
    from .decision import Mode
    from .habitat import Habitat
    from .reasons import Reason, RuleWarning
    from .schedule import Schedule
    from .second import Damper, Dehumidifier

_MEMORY_VERSION = const(1)
_LONGEST_MANUAL_MIN = const(1440)


class Controller:
    """Call update() with each sample, at any spacing; then read fan, second and reason.

    `fan` is the main relay, whatever it runs. `now` is whole seconds that never go back.
    The outputs follow `wanted` and `second_wanted`. A plug, which may fail to, adds to `confirmers`
    a function that cuts fan, second and reason down to what is known to happen.
    """

    def __init__(self, settings: "Settings", memory: "dict[str, Any] | None" = None) -> None:
        if not isinstance(memory, dict) or memory.get("version") != _MEMORY_VERSION:
            memory = {}
        self._settings = settings
        self.fan = self.second = self.wanted = self.second_wanted = self.calibrating = False
        self.confirmers: list[Callable[[Controller], None]] = []
        self.part_warnings: list[Any] = []  # that thermometers and plugs keep here
        self.metered: Any = memory.get("metered")  # the plugs' watt-hours
        self.reason: Reason = "starting"
        self.mode: Mode = "auto"
        self.manual_until: int | None = None
        self.wake_at: int | None = None
        self.indoor: Air | None = None
        self.outdoor: Air | None = None
        self.now = 0
        self._switched_at: int | None = None
        self._held_until: int | None = None
        self._rests_until = 0
        self._starting = True
        self._totals = Totals(settings, memory.get("totals"))
        self._minute: int | None = None
        self._schedule: Schedule | None = None
        self._learned = memory.get("learned")  # kept through a spell in another role
        self.cellar: Cellar | None = None
        self.habitat: Habitat | None = None
        self.airing: Airing | None = None
        self.hygrostat = False
        self._damper: Damper | None = None
        self._dehumidifier: Dehumidifier | None = None
        self._load_role()
        self.settings_changed()

    def _load_role(self) -> None:
        settings = self._settings
        if settings.role == "habitat":
            from .habitat import Habitat

            self.habitat = Habitat(settings)
        elif settings.role == "display":
            from .airing import Airing

            self.airing = Airing()
        elif settings.outdoor_sensor == "none":
            from .second import Dehumidifier

            self.hygrostat, self._dehumidifier = True, Dehumidifier(settings)
        else:
            from .cellar import Cellar

            self.cellar = Cellar(settings, self._learned)
            if settings.second_relay != "none":
                from .second import Damper, Dehumidifier

                if settings.second_relay == "damper":
                    self._damper = Damper(settings)
                else:
                    self._dehumidifier = Dehumidifier(settings)

    def update(
        self,
        now: int,
        minute: "int | None",
        indoor: "Air | None",
        outdoor: "Air | None",
        wall_c: "float | None",
        hold: bool,
    ) -> None:
        """minute: of the local day, or None while the clock is unset. An untrusted air is None."""
        elapsed = now - self.now
        cellar, habitat, machine = self.cellar, self.habitat, self._dehumidifier
        if self.fan:
            offset_k = cellar.correction if cellar else 0.0
            self._totals.count_run(elapsed, self.indoor, self.outdoor, offset_k)
        self._totals.watch_wall(now, None if self.calibrating else indoor, wall_c)
        if self._schedule:
            self._schedule.advance(minute, elapsed, self.fan)
        self._minute = minute
        self.now, self.indoor, self.outdoor = now, indoor, None if habitat else outdoor
        self.wake_at = None
        if self.manual_until is not None and not self._waiting_for(self.manual_until):
            self.set_manual("auto", now)

        reason: Reason | None
        if cellar:
            cellar.observe(now, indoor, outdoor, self.reason)
            reason = self._stopped(hold) or cellar.frost() or self._overridden()
            running = self.wanted or self.reason == "damper_opening"
            reason = reason or self._paced(self._aired() or cellar.decide(running))
        elif habitat:
            habitat.observe(elapsed, minute, indoor, self.fan)
            reason = self._stopped(hold) or habitat.resting() or self._overridden()
            reason = reason or self._paced(self._aired() or habitat.decide(self.wanted))
            if reason in RUNNING and habitat.humidifies:
                self._waiting_for(now + habitat.seconds_left)
        elif machine:
            limit = self._stopped(hold) or self._overridden()
            reason = machine.alone(now, limit, indoor, self._schedule)
        else:
            reason = "no_relay"
            if self.airing:
                self.airing.observe(now, indoor, outdoor)

        if damper := self._damper:
            reason, self.second_wanted = damper.follow(now, reason, self.second), damper.on
            if reason == "damper_opening":
                self._waiting_for(damper.ready_at)
        elif machine and cellar:
            silenced = self.calibrating or self._overridden() in ("manual_off", "quiet_hours")
            air = None if silenced else indoor
            reason = machine.follow(now, reason, air, cellar, self._schedule, self.reason)
        if machine:
            self.second_wanted = machine.on
            self._waiting_for(machine.ready_at)
        self._switch(reason)

    def _stopped(self, hold: bool) -> "Reason | None":
        """The two highest ranks: the hold input, then untrusted readings."""
        if hold:
            self._held_until = -1
            return "hold"
        if self._held_until is not None:
            if self._held_until < 0:
                self._held_until = self.now + 60 * self._settings.hold_after_min
            if self._waiting_for(self._held_until):
                return "hold"
            self._held_until = None
        if self.indoor is None:
            return self._missing("indoor_fault")
        if self.outdoor is None and self.cellar:
            return self._missing("outdoor_fault")
        self._starting = False
        if self.calibrating:
            return "calibrating"
        return "min_pause" if self._waiting_for(self._rests_until) else None

    def _missing(self, fault: "Reason") -> "Reason":
        if self._starting and self.now < max(120, 3 * self._settings.sample_s):
            return "starting"
        return fault

    def _overridden(self) -> "Reason | None":
        if self.mode != "auto":
            return "manual_on" if self.mode == "on" else "manual_off"
        return "quiet_hours" if self._schedule and self._schedule.quiet else None

    def _aired(self) -> "Reason | None":
        return "daily_airing" if self._schedule and self._schedule.airing_due else None

    def _paced(self, reason: "Reason") -> "Reason":
        """Hold back a switch that would cut a run or a pause too short."""
        if (reason in RUNNING) == self.wanted or self._switched_at is None:
            return reason
        if self.reason == "manual_on":  # the owner chose how long that run was to be
            return reason
        shortest_min = self._settings.min_run_min if self.wanted else self._settings.min_pause_min
        if self._waiting_for(self._switched_at + 60 * shortest_min):
            return "min_run" if self.wanted else "min_pause"
        return reason

    def _waiting_for(self, when: int) -> bool:
        """Whether `when` is still ahead; if so, ask to be woken by then."""
        if when <= self.now:
            return False
        if self.wake_at is None or when < self.wake_at:
            self.wake_at = when
        return True

    def _switch(self, reason: "Reason") -> None:
        if (reason in RUNNING and not self.hygrostat) != self.wanted:
            self.wanted = not self.wanted
            self._switched_at = self.now
        ran = self.fan
        self.fan, self.second, self.reason = self.wanted, self.second_wanted, reason
        for confirm in self.confirmers:
            confirm(self)
        if self.hygrostat:
            self.fan = self.second
            self.reason = "switching" if self.second_wanted and not self.second else reason
        self._totals.starts += self.fan and not ran

    def set_manual(self, mode: "Mode", now: int, minutes: "int | None" = None) -> None:
        """Force the fan "on" or "off" for a time, or return to "auto", from the next update."""
        if minutes is None:
            minutes = self._settings.manual_min
        if mode not in ("auto", "on", "off"):
            raise ValueError("the mode must be auto, on or off")
        if mode != "auto" and not 1 <= minutes <= _LONGEST_MANUAL_MIN:
            raise ValueError(f"the time must be 1 to {_LONGEST_MANUAL_MIN} minutes")
        self.mode = mode
        self.manual_until = None if mode == "auto" else now + int(60 * minutes)

    def rest(self) -> None:
        """Begin with a pause, whatever the role."""
        self._rests_until = self.now + 60 * self._settings.min_pause_min

    def assume_hold(self) -> None:
        """Begin with the time after a hold: one may have ended just before the start."""
        self._held_until = -1

    def settings_changed(self) -> None:
        settings = self._settings
        quiet = settings.quiet_from != settings.quiet_until
        if settings.role == "display" or not (quiet or settings.daily_airing_min):
            self._schedule = None
        elif self._schedule:
            self._schedule.read_settings()
        else:
            from .schedule import Schedule

            self._schedule = Schedule(settings)
        if self.cellar:
            self.cellar.adaptive.settings_changed()

    def reset_learning(self) -> None:
        self._learned = None
        if self.cellar:
            self.cellar.adaptive.restart()

    def memory(self) -> "dict[str, Any]":
        """What is to outlast a power cut; hand it to the next Controller."""
        learned = self.cellar.adaptive.memory() if self.cellar else self._learned
        return {
            "version": _MEMORY_VERSION,
            "totals": self._totals.memory(),
            "learned": learned,
            "metered": self.metered,
        }

    @property
    def offset(self) -> "float | None":
        """By how many kelvin the sensors overstate the gap; None while that is unknown."""
        return self.cellar.offset if self.cellar else None

    @property
    def warnings(self) -> "tuple[RuleWarning, ...]":
        role = self.cellar or self.habitat
        found = role.warnings() if role else ()
        scheduled = self._schedule or (self.habitat and self.habitat.has_night_band())
        if self._minute is None and scheduled:
            found += ("clock_unset",)
        return found + tuple(self.part_warnings)

    @property
    def fan_seconds(self) -> int:
        return self._totals.fan_seconds

    @property
    def starts(self) -> int:
        return self._totals.starts

    @property
    def litres(self) -> float:
        """An estimate of the water that the fan has removed, net, from its stated flow."""
        return self._totals.grams / 1000

    @property
    def mould_index(self) -> float:
        """0: none; 1: under a microscope; 3: visible; 6: covered."""
        return self._totals.mould_millionths / 1e6
