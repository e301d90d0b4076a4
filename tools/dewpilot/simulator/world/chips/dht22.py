"""Aosong DHT22. The ESP32 times its bits in C, so the model deals in whole frames."""

from .chip import SensorChip, counts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..wires import Wire

_DEAF_US = 1_000_000
_INTERVAL_US = 2_000_000


class DHT22(SensorChip):
    NOISE = (0.05, 0.15)
    twos_complement = False  # parts differ in how they send a negative temperature

    def attach(self, data: "Wire") -> None:
        self.data = data
        data.rest_at(1)
        data.device = self

    def reset(self) -> None:
        self._listens_at_us = self._timeline.now_us + _DEAF_US
        self._frame = bytes(5)

    def supply(self, level: int) -> None:
        """A data line that is high feeds a hung chip enough to keep it so."""
        hung = self.hung and (not level or self.data.level == 1)
        super().supply(level)
        self.hung = hung

    def dht_read(self) -> "bytes | None":
        """Send the previous measurement, and make the next."""
        now_us = self._timeline.now_us
        if not (self.alive and self.data.level) or now_us < self._listens_at_us:
            return None
        self._listens_at_us = now_us + _INTERVAL_US
        frame = self._send(self._frame)
        t, rh, _ = self._sense()
        tenths = round(10 * t)
        if tenths < 0:
            tenths = 0x10000 + tenths if self.twos_complement else 0x8000 | -tenths
        payload = (counts(10 * rh, 999) << 16 | tenths).to_bytes(4, "big")
        self._frame = payload + bytes((sum(payload) & 0xFF,))
        return frame
