"""Ten minutes of readings and fan time, on their way to becoming one record."""

from firmware.air import station_pressure

from .record import Record

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.air import Air


class Period:
    def __init__(self, now: int, fan_seconds: int) -> None:
        self._began = now
        self._fan_seconds = fan_seconds
        self._sums = [0.0] * 5
        self._counts = [0] * 5

    def add(self, indoor: "Air | None", outdoor: "Air | None") -> None:
        if indoor:
            self._add(0, indoor.temperature)
            self._add(1, indoor.humidity)
        if outdoor:
            self._add(2, outdoor.temperature)
            self._add(3, outdoor.humidity)
        hpa = station_pressure(indoor, outdoor)
        if hpa:
            self._add(4, hpa)

    def record(self, now: int, stamp: "tuple[int, bool]", fan_seconds: int, reason: str) -> Record:
        t_in, rh_in, t_out, rh_out, hpa = (
            self._sums[index] / count if count else None for index, count in enumerate(self._counts)
        )
        fan = min(1, (fan_seconds - self._fan_seconds) / max(1, now - self._began))
        return Record(stamp[0], stamp[1], t_in, rh_in, t_out, rh_out, hpa, fan, reason)

    def _add(self, index: int, value: float) -> None:
        self._sums[index] += value
        self._counts[index] += 1
