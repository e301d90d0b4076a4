"""All that outlasts a restart: history, events, totals, and notices for the owner.

No failure of the flash gets past this module: it becomes a notice.
"""

import json
import os

from micropython import const

from . import storage
from .control import Controller
from .events import Events
from .history import History
from .period import Period
from .record import PERIOD_S

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .air import Air
    from .clock import Clock
    from .schema.values import Settings
    from .sensing.gauge import Gauge

TOTALS_PATH = storage.DATA + "/totals.json"

_VERSION = const(1)
_SAVE_EVERY_RECORDS = const(6)
_MOST_SHORT_RUNS = const(3)
_MOST_NOTICES = const(8)


class Logbook:
    def __init__(self, settings: "Settings", clock: "Clock") -> None:
        self.history = History()
        self.events = Events(clock)
        self.notices: list[tuple[str, str]] = []
        self._short_runs = 0  # in a row, each ended by a loss of power or a hang
        self.controller = Controller(settings, self._restore())
        self._clock = clock
        self._period = Period(clock.uptime, self.controller.fan_seconds)
        self._period_ends = clock.uptime + PERIOD_S
        self._faults: dict[str, str | None] = {}

    def add_sample(self, indoor: "Air | None", outdoor: "Air | None") -> None:
        self._period.add(indoor, outdoor)
        now = self._clock.uptime
        if now < self._period_ends:
            return
        fan_seconds = self.controller.fan_seconds
        record = self._period.record(now, self._clock.stamp(), fan_seconds, self.controller.reason)
        self._period = Period(now, fan_seconds)
        self._period_ends = now + PERIOD_S - (now - self._period_ends) % PERIOD_S
        try:
            self.history.add(record)
        except OSError as error:
            self._flash_failed(error)
        if self.history.count % _SAVE_EVERY_RECORDS == 0:
            self._short_runs = 0
            self.save()

    def count_reset(self) -> None:
        """If starting the fan is what resets the board, it must not start again at once."""
        self._short_runs += 1
        self.save()
        if self._short_runs > _MOST_SHORT_RUNS:
            self.events.add("resets", f"{self._short_runs} in a row: check the power supply")
            self.controller.rest()

    def watch(self, gauge: "Gauge") -> None:
        """Note when a sensor's fault begins and ends."""
        known = self._faults.get(gauge.name)
        fault = None if gauge.fault == "starting" else gauge.fault
        if fault and not known:
            self.notify("sensor", f"{gauge.name}:{fault}")
        elif known and not fault:
            self.events.add("recovered", gauge.name)
        self._faults[gauge.name] = fault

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
            "rule": self.controller.memory(),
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

    def _restore(self) -> "Any":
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
