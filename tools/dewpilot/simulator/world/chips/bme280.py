"""Bosch BME280: its registers, and the datasheet's compensation solved for the raw counts."""

import math
import struct

from .chip import I2CSensorChip, counts

_SKIPPED = b"\x80\x00\x00\x80\x00\x00\x80\x00"
_STARTUP_US = 2000
_MEASUREMENT_US = 9300  # with one sample of each


def _root(a: float, b: float, y: float) -> float:
    """The x near y / b for which a x² + b x = y."""
    return 2 * y / (b + math.sqrt(max(0.0, b * b + 4 * a * y)))


class BME280(I2CSensorChip):
    OWN_FAULTS = ("bus-stuck", "bmp280")
    address = 0x76
    chip_id = 0x60  # 0x58 makes it a BMP280
    _registers = bytearray()

    def reset(self) -> None:
        if not self._registers:
            self.trim()
        self._registers[0xF2:0xFF] = bytes(5) + _SKIPPED
        self._pointer = 0
        self._loaded_at_us = self._timeline.now_us + _STARTUP_US
        self._done_at_us = 0
        self._result = _SKIPPED

    def trim(self) -> None:
        """Draw this specimen's coefficients."""
        self._t = t = [self._near(28000, 600), self._near(26500, 400), self._near(-400, 600)]
        self._p = p = [self._near(37000, 900), self._near(-10650, 150), 3024]
        p += [self._near(6000, 2500), self._near(0, 150), -7, 9900, -10230, 4285]
        self._h = h = [75, self._near(360, 12), self._near(320, 25), self._near(25, 25), 30]
        self._registers = bytearray(256)
        self._registers[0x88:0xA2] = struct.pack("<HhhH8hBB", *(t + p + [0, h[0]]))
        shared = (h[3] & 15) << 4 | h[2] & 15
        self._registers[0xE1:0xE8] = struct.pack(
            "<h5B", h[1], 0, h[2] >> 4, shared, h[3] >> 4, h[4]
        )

    def _near(self, typical: int, spread: int) -> int:
        return round(self._chance.between(typical - spread, typical + spread))

    def _take(self, data: bytes) -> bool:
        if data:
            self._pointer = data[0]
        for index in range(1, len(data), 2):  # pairs of register and value
            register, value = data[index - 1], data[index]
            if register == 0xE0 and value == 0xB6:
                self.reset()
            elif register in (0xF2, 0xF4, 0xF5):
                self._registers[register] = value
            if register == 0xF4 and value & 3:
                self._result = self._measure(value)
                self._done_at_us = self._timeline.now_us + _MEASUREMENT_US
        return True

    def _give(self, count: int) -> bytes:
        registers, start, now_us = self._registers, self._pointer, self._timeline.now_us
        loading = now_us < self._loaded_at_us
        if self._done_at_us and now_us >= self._done_at_us:
            self._done_at_us = 0
            registers[0xF7:0xFF] = self._result
            registers[0xF4] &= 0xFC  # back to sleep
        registers[0xD0] = self.chip_id
        registers[0xF3] = (0x08 if self._done_at_us else 0) | loading
        if loading and start in (0x88, 0xE1):
            return bytes(count)
        data = bytes(registers[start : start + count])
        return self._send(data) if start == 0xF7 else data

    def _measure(self, control: int) -> bytes:
        t, rh, hpa = self._sense()
        t1, t2, t3 = self._t
        fine = 5120 * t
        raw_t = raw_p = 0x80000
        raw_h = 0x8000
        if control >> 5:
            raw_t = counts(16384 * (_root(t3 / 64, t2, fine) + t1 / 1024), 0xFFFFF)
        if control >> 2 & 7:
            raw_p = self._pressure_counts(100 * hpa, fine)
        if self._registers[0xF2] & 7 and self.chip_id == 0x60:
            h1, h2, h4, h5, h6 = self._h
            above_15 = fine - 76800
            slope = h2 / 65536 * (1 + h6 / 67108864 * above_15)
            zero = 64 * h4 + h5 / 16384 * above_15
            raw_h = counts(zero + _root(-h1 / 524288, 1, rh) / slope, 0xFFFF)
        return struct.pack(
            ">HBHBH", raw_p >> 4, raw_p << 4 & 255, raw_t >> 4, raw_t << 4 & 255, raw_h
        )

    def _pressure_counts(self, pascals: float, fine: float) -> int:
        p1, p2, p3, p4, p5, p6, p7, p8, p9 = self._p
        linear = _root(p9 / 34359738368, 1 + p8 / 524288, pascals - p7 / 16)
        var1 = fine / 2 - 64000
        var2 = (var1 * var1 * p6 / 32768 + var1 * p5 * 2) / 4 + p4 * 65536
        scale = (1 + (p3 * var1 * var1 / 524288 + p2 * var1) / 524288 / 32768) * p1
        return counts(1048576 - var2 / 4096 - linear * scale / 6250, 0xFFFFF)
