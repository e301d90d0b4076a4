"""Feed a side-by-side calibration with the station's samples, and store what it finds."""

import json

from .control.calibration import Calibration

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .station import Station


def start(station: "Station") -> Calibration:
    return Calibration(station.settings, station.clock.advance())


def add_sample(station: "Station", calibration: Calibration) -> None:
    indoor, outdoor = station.sensors.indoor, station.sensors.outdoor
    calibration.add(station.clock.uptime, indoor.raw, outdoor.raw if outdoor else None)
    if calibration.state in ("done", "refused"):
        station.controller.calibrating = False
        station.events.add("calibration", calibration.state)
    if calibration.state == "done":
        try:
            station.change_settings(calibration.changes)
        except (OSError, ValueError) as error:
            station.notify("storage", "failed", f"the calibration was not stored: {error}")
    print("calibration", json.dumps(calibration.report()))  # `dewpilot calibrate` listens
