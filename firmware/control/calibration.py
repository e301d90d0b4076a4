"""A calibration matches the two sensors while they hang side by side in still air."""

import humidity
from firmware.settings import catalogue

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.settings.values import Place, Settings

    Reading = tuple[float, float]

_PLACES: "tuple[Place, ...]" = ("indoor", "outdoor")
_WINDOW_S = 300  # Readings are averaged over this time, or over three samples.
_CALM_WINDOWS, _MEASURED_WINDOWS = 2, 4
_TIMEOUT_S, _MQTT_TIMEOUT_S = 4 * 3600, 12 * 3600  # A Zigbee sensor may report only hourly.
# Each of these three limits is a pair of K and %RH.
_MOST_DRIFT = (0.1, 0.5)  # The air has settled if one window is this close to the last.
_MOST_SPAN = (0.6, 3.0)  # While measuring, the readings may span this much.
_MOST_APART = (3.0, 25.0)  # The two sensors may differ by this much.
_WETTEST_RH = 95
_GOOD_K = 0.15


class Calibration:
    """Call add() with each sample until `state` is "done" or "refused", then store `changes`."""

    def __init__(self, settings: "Settings", now: int) -> None:
        self._settings = settings
        self._window_s = max(_WINDOW_S, 3 * settings.sample_s)
        by_mqtt = "mqtt" in (settings.indoor_sensor, settings.outdoor_sensor)
        self._timeout_s = _MQTT_TIMEOUT_S if by_mqtt else _TIMEOUT_S
        self._began = self._window_began = self._heard_at = now
        self.state = "settling"
        self._message = "Waiting for both sensors to settle; leave them side by side in still air."
        self.changes: dict[str, float] = {}
        self._match_k: float | None = None
        # Rows are (indoor °C, indoor %RH, outdoor °C, outdoor %RH).
        self._sums, self._count = [0.0] * 4, 0
        self._windows: list[list[float]] = []
        self._lowest: list[float] = []
        self._highest: list[float] = []
        self._calm = 0
        if not catalogue.fitted(settings, "outdoor"):
            self.refuse("it takes two sensors; with one, type its offsets in the settings")

    @property
    def under_way(self) -> bool:
        return self.state in ("settling", "measuring")

    @property
    def progress(self) -> float:
        """Return the share that is done, from 0 to 1."""
        measured = len(self._windows) if self.state == "measuring" else 0
        share = (self._calm + measured) / (_CALM_WINDOWS + _MEASURED_WINDOWS)
        return 1.0 if self.state == "done" else share

    def report(self) -> "dict[str, Any]":
        """Return the state for the page. match_k is the widest gap that the new offsets leave."""
        return {
            "state": self.state,
            "progress": self.progress,
            "message": self._message,
            "match_k": self._match_k,
        }

    def add(
        self, now: int, indoor: "Reading | None", outdoor: "Reading | None", measured_at: int
    ) -> None:
        """Take in two readings, each (°C, %RH) before any correction, or None while not trusted.

        `measured_at` is the time of the older one.
        """
        if not self.under_way:
            return
        if indoor is None or outdoor is None:
            if now - self._heard_at >= 2 * self._window_s:
                side = "outdoor" if indoor else "indoor"
                self.refuse(f"the {side} sensor gives no trusted reading; check its wires")
            return
        self._heard_at = now
        if measured_at < self._began:  # That sensor may still have hung in its place.
            self._window_began = now
            return
        row = indoor + outdoor
        if self.state == "measuring" and self._air_moved(row):
            self.refuse("the air moved; shut both sensors in a box, out of the sun, and try again")
            return
        self._sums = [self._sums[i] + row[i] for i in range(4)]
        self._count += 1
        # A slow sensor's reading stands for long, and only its next one shows that it has settled.
        is_renewed = self.state == "measuring" or measured_at > self._window_began
        if is_renewed and now - self._window_began >= self._window_s:
            means = [total / self._count for total in self._sums]
            self._sums, self._count, self._window_began = [0.0] * 4, 0, now
            self._windows.append(means)
            if self.state == "settling":
                self._settle(now, means)
            elif len(self._windows) == _MEASURED_WINDOWS:
                self._finish()

    def refuse(self, why: str) -> None:
        self.state, self._message = "refused", f"Not calibrated: {why}."

    def _air_moved(self, row: "tuple[float, ...]") -> bool:
        self._lowest = [min(self._lowest[i], row[i]) for i in range(4)]
        self._highest = [max(self._highest[i], row[i]) for i in range(4)]
        return any(self._highest[i] - self._lowest[i] > _MOST_SPAN[i % 2] for i in range(4))

    def _settle(self, now: int, means: "list[float]") -> None:
        if len(self._windows) > 1:
            before = self._windows.pop(0)
            calm = all(abs(means[i] - before[i]) <= _MOST_DRIFT[i % 2] for i in range(4))
            self._calm = self._calm + 1 if calm else 0
        if self._calm == _CALM_WINDOWS:
            self.state, self._message = "measuring", "Measuring; don't touch the sensors."
            self._windows = []
            self._lowest = self._highest = means
        elif now - self._began >= self._timeout_s:
            self.refuse("the air never kept still; shut both sensors in a box and try again")

    def _finish(self) -> None:
        means = [sum(row[i] for row in self._windows) / _MEASURED_WINDOWS for i in range(4)]
        raws = ((means[0], means[1]), (means[2], means[3]))
        heating = [self._settings.at(place, "self_heating_k") for place in _PLACES]
        first, second = (_shifted(raws[i], -heating[i]) for i in (0, 1))
        apart = [second[i] - first[i] for i in (0, 1)]
        if max(first[1], second[1]) > _WETTEST_RH:
            self.refuse(f"sensors are unreliable above {_WETTEST_RH} %RH; use a drier room")
        elif any(abs(apart[i]) > _MOST_APART[i] for i in (0, 1)):
            self.refuse(
                f"the sensors are {abs(apart[0]):.1f} K and {abs(apart[1]):.0f} %RH apart; "
                "hang them side by side, or replace the faulty one"
            )
        else:
            # Neither is known to be right: meet between them, nearer to the better chip.
            kinds = (catalogue.named(self._settings.at(place, "sensor")) for place in _PLACES)
            ours, theirs = ((kind.error_k, kind.error_rh) for kind in kinds)
            t, rh = (first[i] + apart[i] * ours[i] / (ours[i] + theirs[i]) for i in (0, 1))
            offsets = []
            for i, place in enumerate(_PLACES):
                wanted = _shifted((t, rh), heating[i])
                for j, name in enumerate(("_offset_k", "_offset_rh")):
                    offsets.append(round(wanted[j] - raws[i][j], 2))
                    self.changes[place + name] = offsets[-1]
            self._conclude(_gap(means), offsets)

    def _conclude(self, gap_k: float, offsets: "list[float]") -> None:
        rows = ([row[i] + offsets[i] for i in range(4)] for row in self._windows)
        self._match_k = match_k = round(max(abs(_gap(row)) for row in rows), 2)
        quality = (
            "a good match" if match_k <= _GOOD_K else "a fair match; stiller air may better it"
        )
        self.state = "done"
        self._message = (
            f"Calibrated: the dew points were {abs(gap_k):.1f} K apart, and now agree within "
            f"{match_k:.2f} K, {quality}. Put the sensors back."
        )


def _shifted(air: "Reading", kelvin: float) -> "Reading":
    """Return the reading that the same vapour gives at another temperature."""
    t, rh = air
    return t + kelvin, rh * humidity.saturation_pressure(t) / humidity.saturation_pressure(
        t + kelvin
    )


def _gap(row: "list[float]") -> float:
    first, second = (humidity.dew_point(row[i], min(100, max(1, row[i + 1]))) for i in (0, 2))
    return first - second
