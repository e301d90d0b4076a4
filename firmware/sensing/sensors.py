"""The sensors that the settings name, sampled side by side without sleeping."""

from ..transient import borrow
from .channel import Channel
from .gauge import Gauge

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..schema.values import Settings
    from .bus import Bus


class Sensors:
    """indoor, outdoor and wall are Gauges; the last two may be None."""

    def __init__(self, settings: "Settings", main_bus: "Bus | None") -> None:
        has_outdoor = settings["role"] != "habitat" and settings["outdoor_sensor"] != "none"
        self.indoor = Gauge("indoor", settings)
        self.outdoor = Gauge("outdoor", settings) if has_outdoor else None
        self.wall = None if settings["wall_pin"] is None else Gauge("wall", settings)
        self.gauges = [gauge for gauge in (self.indoor, self.outdoor, self.wall) if gauge]
        self.sampling = False  # True from start() until each sensor has answered or failed
        self._channels = [Channel(gauge) for gauge in self.gauges if gauge.kind != "mqtt"]
        wiring = borrow("firmware.sensing.wiring")
        for channel in self._channels:
            wiring.connect(channel, settings, main_bus)

    def start(self, now: int) -> None:
        """Begin a sample. A sensor that is resting or being revived sits it out."""
        for channel in self._channels:
            channel.start(now)
        self.sampling = True

    def step(self, now: int) -> "int | None":
        """Do what is due. Returns the ms until the next call is wanted, or None when idle."""
        for channel in self._channels:
            channel.step(now)
        for gauge in self.gauges:
            gauge.refresh(now)
        self.sampling = False
        soonest_ms = None
        for channel in self._channels:  # apart from the steps, as a DHT22 takes its time
            self.sampling |= channel.sampling
            wait_ms = channel.wait_ms()
            if wait_ms is not None and (soonest_ms is None or wait_ms < soonest_ms):
                soonest_ms = wait_ms
        return soonest_ms
