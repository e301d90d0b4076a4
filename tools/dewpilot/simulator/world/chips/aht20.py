"""Aosong AHT20. Every read starts with the status; a busy chip sends its old values after it."""

from .chip import I2CSensorChip, counts, crc8


class AHT20(I2CSensorChip):
    address = 0x38
    calibrated = False  # some parts need the initialisation command once

    def reset(self) -> None:
        self._values = self._result = bytes(5)
        self._listens_at_us = self._timeline.now_us + 20_000
        self._done_at_us = 0

    def _take(self, data: bytes) -> bool:
        now_us = self._timeline.now_us
        if now_us < self._listens_at_us:
            return False
        if data == b"\xba":
            self.reset()
        elif data == b"\xbe\x08\x00":
            self.calibrated = True
        elif data == b"\xac\x33\x00":
            t, rh, _ = self._sense()
            raw_rh = counts(rh / 100 * 2**20, 0xFFFFF)
            raw_t = counts((t + 50) / 200 * 2**20, 0xFFFFF)
            self._result = (raw_rh << 20 | raw_t).to_bytes(5, "big")
            self._done_at_us = now_us + 80_000
        return True

    def _give(self, count: int) -> bytes:
        busy = self._timeline.now_us < self._done_at_us
        if not busy:
            self._values = self._result
        frame = bytes((0x80 * busy | 0x10 | 0x08 * self.calibrated,)) + self._values
        if count <= 6:
            return frame[:count]
        frame += bytes((crc8(frame),))
        return frame if busy else self._send(frame)
