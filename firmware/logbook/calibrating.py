"""This module runs a calibration on the board, stores its result and reports its progress."""

import json

from firmware.board import storage
from firmware.control.calibration import Calibration

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from firmware.sensing.sensor import Sensor
    from firmware.settings.values import Chosen, Settings

    from .logbook import Logbook


class LoggedCalibration(Calibration):
    def __init__(self, settings: "Settings", now: int, logbook: "Logbook") -> None:
        super().__init__(settings, now)
        self._logbook = logbook
        try:
            storage.replace(storage.CALIBRATING_PATH, b"")  # The next start finds this if it's cut.
        except OSError:  # Storing the result will report a failing flash.
            pass

    def feed(
        self,
        now: int,
        indoor: "Sensor",
        outdoor: "Sensor | None",
        store: "Callable[[Chosen], object]",
    ) -> None:
        measured_at = min(indoor.trusted_at or 0, (outdoor or indoor).trusted_at or 0)
        self.add(now, indoor.raw, outdoor.raw if outdoor else None, measured_at)
        if self.state == "done":
            try:
                store(self.changes)
            except (ImportError, OSError, ValueError) as error:
                detail = f"the calibration was not stored: {error}"
                self._logbook.report("storage", "failed", detail)
                self.refuse("the flash is full or failing, so nothing was stored")
        if not self.under_way:
            storage.remove_if_exists(storage.CALIBRATING_PATH)
            self._logbook.events.add("calibration", self.state)
        print("calibration", json.dumps(self.report()))  # `dewpilot calibrate` reads this line.
