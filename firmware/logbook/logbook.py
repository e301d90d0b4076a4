"""Writes the history and the events, and keeps the totals and notices over a restart.

No failure of the flash gets past this module: it becomes a notice.
"""

from micropython import const

from firmware.board.imports import temporary_imports

from . import serial_line
from .ledger import Ledger
from .period import Period
from .record import PERIOD_S

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.board.clock import Clock
    from firmware.control.controller import Controller
    from firmware.sensing.sensors import Sensors

_SAVE_EVERY_RECORDS = const(6)
_MOST_SHORT_RUNS = const(3)
_FAN_CLEARED_S = const(120)  # a fan that upsets the supply does so as it starts


class Logbook:
    def __init__(self, clock: "Clock", sensors: "Sensors") -> None:
        self._ledger = ledger = Ledger(clock)
        self.history, self.events, self.notices = ledger.history, ledger.events, ledger.notices
        self._clock = clock
        self._sensors = sensors
        self._clearing = False
        self._troubles: dict[str, str | None] = {}

    def restore(self) -> "Any":
        """Check the files, and give the sensors their past. Returns the controller's."""
        try:
            with temporary_imports():
                from . import audit
            return audit.restore(self._ledger, self._sensors.fitted)
        except OSError as error:
            self._ledger.flash_failed(error)
            return None

    def follow(self, controller: "Controller") -> None:
        """Keep the records of this controller, which was made from what restore() gave."""
        self._controller = controller
        self._warnings = controller.warnings
        self._period = Period(self._clock.uptime, controller.fan_seconds)
        self._period_ends = self._clock.uptime + PERIOD_S

    def add_sample(self) -> None:
        indoor, outdoor, wall_c = self._sensors.readings()
        now, fan, reason = self._clock.uptime, self._controller.fan, self._controller.reason
        print(serial_line.format(self._clock.unix(), now, indoor, outdoor, wall_c, fan, reason))
        self._period.add(indoor, outdoor)
        if self.events.full:
            self.save()
        if self._clearing and now >= _FAN_CLEARED_S:
            self._clearing, self._ledger.fan_cleared = False, True
            self.save()
        if now < self._period_ends:
            return
        fan_seconds = self._controller.fan_seconds
        record = self._period.record(now, self._clock.stamp(), fan_seconds, reason)
        self._period = Period(now, fan_seconds)
        self._period_ends = now + PERIOD_S - (now - self._period_ends) % PERIOD_S
        try:
            self.history.add(record)
        except OSError as error:
            self._ledger.flash_failed(error)
        if self.history.count % _SAVE_EVERY_RECORDS == 0:
            self._ledger.short_runs = 0
            self.save()

    def fan_upsets_supply(self) -> bool:
        """Count a loss of power or a hang. True if there were too many, and the fan may be why."""
        runs = self._ledger.short_runs = self._ledger.short_runs + 1
        # Every fourth time it may try again, or cuts that come sooner would never let it.
        blamed = runs > _MOST_SHORT_RUNS and not self._ledger.fan_cleared and runs % 4 != 3
        self._ledger.fan_cleared, self._clearing = False, runs >= _MOST_SHORT_RUNS and not blamed
        if runs > _MOST_SHORT_RUNS and (self._ledger.show("resets", "") or runs % 64 == 0):
            self.events.add("resets", f"{runs} in a row: check the power supply")
        return blamed

    def starts_were_meant(self) -> None:
        """The owner has been switching the power, to get into set-up mode."""
        self._ledger.short_runs = 0
        if ("resets", "") in self.notices:
            self.notices.remove(("resets", ""))
        self.save()

    @property
    def by_hand(self) -> "list[int]":
        """See Ledger."""
        return self._ledger.by_hand

    def note_troubles(self) -> None:
        """Note when a sensor's fault begins and ends, and when a warning begins."""
        for sensor in self._sensors.fitted:
            known, trouble = self._troubles.get(sensor.place), sensor.fault or sensor.warning
            if trouble in (known, "starting"):
                continue
            self._troubles[sensor.place] = trouble
            failed = known and known != "suspect"
            if failed and not sensor.fault:
                self.events.add("recovered", sensor.place)
            if trouble == "suspect":
                self.events.add("sensor", sensor.place + ":suspect")
            elif trouble not in (None, "probation", "not_picked") and not failed:
                self.events.add("sensor", f"{sensor.place}:{trouble}")
                self._ledger.show("sensor", f"{sensor.place}:{trouble}")
            if trouble:
                self.save()  # a power cut must not clear its name
        warnings = self._controller.warnings
        for code in warnings:
            if code not in self._warnings and code != "clock_unset":
                self.notify(code, "")
        self._warnings = warnings

    def notify(self, code: str, subject: str, detail: str = "") -> None:
        """Store an event, and keep it on show until the owner has seen it."""
        self.events.add(code, detail or subject)
        if self._ledger.show(code, subject):
            self.save()

    def acknowledge(self) -> None:
        if self.notices:
            self.notices.clear()
            self.save()

    def save(self) -> None:
        ledger = self._ledger
        try:
            with temporary_imports():
                from . import keeper
            keeper.save(ledger, self._sensors.fitted, self._controller, self._clock.uptime)
        except OSError as error:
            ledger.flash_failed(error)
        except MemoryError:  # the next save makes up for it
            pass
