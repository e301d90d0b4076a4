"""Writes the history and the events, and keeps the totals and notices over a restart.

No failure of the flash gets past this module: it becomes a notice.
"""

import json
import os

from micropython import const

from firmware.board import storage

from . import serial_line
from .events import Events
from .history import History
from .period import Period
from .record import PERIOD_S

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.board.clock import Clock
    from firmware.control.controller import Controller
    from firmware.sensing.sensors import Sensors

TOTALS_PATH = storage.DATA + "/totals.json"

_VERSION = const(1)
_SAVE_EVERY_RECORDS = const(6)
_MOST_SHORT_RUNS = const(3)
_MOST_NOTICES = const(8)


class Logbook:
    def __init__(self, clock: "Clock") -> None:
        self.history = History()
        self.events = Events(clock)
        self.notices: list[tuple[str, str]] = []
        self._clock = clock
        self._short_runs = 0  # in a row, each ended by a loss of power or a hang
        self._faults: dict[str, str | None] = {}

    def restore(self) -> "Any":
        """The controller's stored memory. Only the file's own faults may set the file aside."""
        try:
            stored = storage.read(TOTALS_PATH)
            if stored is not None:
                totals = json.loads(stored)
                if totals["version"] != _VERSION:
                    raise ValueError("totals of another version")
                for code, subject in totals["notices"]:
                    self._show(code + "", subject + "")  # a TypeError, unless both are text
                self._short_runs = int(totals.get("short_runs", 0))
                return totals["rule"]
        except MemoryError:
            raise
        except Exception as error:  # whatever is in the file, it must not start a boot loop
            self._flash_failed(error)
            try:
                os.rename(TOTALS_PATH, TOTALS_PATH + ".damaged")
            except OSError:
                pass
        return None

    def follow(self, controller: "Controller") -> None:
        """Keep the records of this controller, which was made from what restore() gave."""
        self._controller = controller
        self._period = Period(self._clock.uptime, controller.fan_seconds)
        self._period_ends = self._clock.uptime + PERIOD_S

    def add_sample(self, sensors: "Sensors") -> None:
        indoor, outdoor, wall_c = sensors.readings()
        now, fan, reason = self._clock.uptime, self._controller.fan, self._controller.reason
        print(serial_line.format(self._clock.unix(), now, indoor, outdoor, wall_c, fan, reason))
        self._period.add(indoor, outdoor)
        if now < self._period_ends:
            return
        fan_seconds = self._controller.fan_seconds
        record = self._period.record(now, self._clock.stamp(), fan_seconds, reason)
        self._period = Period(now, fan_seconds)
        self._period_ends = now + PERIOD_S - (now - self._period_ends) % PERIOD_S
        try:
            self.history.add(record)
        except OSError as error:
            self._flash_failed(error)
        if self.history.count % _SAVE_EVERY_RECORDS == 0:
            self._short_runs = 0
            self.save()

    def keeps_resetting(self) -> bool:
        """Count a loss of power or a hang. True if there were too many in a row."""
        self._short_runs += 1
        self.save()
        if self._short_runs <= _MOST_SHORT_RUNS:
            return False
        self.events.add("resets", f"{self._short_runs} in a row: check the power supply")
        return True

    def note_faults(self, sensors: "Sensors") -> None:
        """Note when a sensor's fault begins and ends."""
        for sensor in sensors.fitted:
            known = self._faults.get(sensor.place)
            fault = None if sensor.fault == "starting" else sensor.fault
            if fault and not known:
                self.notify("sensor", f"{sensor.place}:{fault}")
            elif known and not fault:
                self.events.add("recovered", sensor.place)
            self._faults[sensor.place] = fault

    def notify(self, code: str, subject: str, detail: str = "") -> None:
        """Store an event, and keep it on show until the owner has seen it."""
        self.events.add(code, detail or subject)
        if self._show(code, subject):
            self.save()

    def acknowledge(self) -> None:
        if self.notices:
            self.notices.clear()
            self.save()

    def save(self) -> None:
        totals = {
            "version": _VERSION,
            "rule": self._controller.memory(),
            "notices": self.notices,
            "short_runs": self._short_runs,
        }
        try:
            self.history.flush()
            storage.replace(TOTALS_PATH, json.dumps(totals).encode())
        except OSError as error:
            self._flash_failed(error)

    def _show(self, code: str, subject: str) -> bool:
        if (code, subject) in self.notices:
            return False
        self.notices.append((code, subject))
        del self.notices[:-_MOST_NOTICES]
        return True

    def _flash_failed(self, error: Exception) -> None:
        if self._show("storage", "failed"):
            self.events.add("storage", repr(error))
