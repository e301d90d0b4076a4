"""Bosch BME280, in forced mode: it sleeps between measurements, and so stays cool."""

import struct

from . import I2CSensor, Reading, SensorError, in_range

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from . import Measurement

_CALIBRATION_1, _CALIBRATION_2 = 0x88, 0xE1
_ID, _RESET, _CTRL_HUM, _STATUS, _CTRL_MEAS, _DATA = 0xD0, 0xE0, 0xF2, 0xF3, 0xF4, 0xF7
_BUSY = 0x09  # measuring, or loading its calibration
_NO_MEASUREMENT = b"\x80\x00\x00\x80\x00\x00\x80\x00"  # decodes to believable weather


def _is_blank(data: bytes) -> bool:
    return data[0] in (0x00, 0xFF) and min(data) == max(data)


class Calibration:
    """One chip's coefficients, from registers 88 to A1 and E1 to E7."""

    def __init__(self, first: bytes, second: bytes) -> None:
        if _is_blank(first) or _is_blank(second):
            raise SensorError("impossible", "the calibration is blank")
        self._t = struct.unpack("<Hhh", first[:6])
        self._p = struct.unpack("<H8h", first[6:24])
        h2, h3, e4, e5, e6, h6 = struct.unpack("<hBbBbb", second)
        self._h = (first[25], h2, h3, e4 * 16 + (e5 & 15), e6 * 16 + (e5 >> 4), h6)

    def decode(self, data: bytes) -> Reading:
        """The reading in registers F7 to FE, by the datasheet's compensation."""
        if data == _NO_MEASUREMENT:
            raise SensorError("not_ready", "the chip was reset before it had measured")
        if _is_blank(data):
            raise SensorError("impossible", "the data are blank")
        t1, t2, t3 = self._t
        x = (data[3] << 12 | data[4] << 4 | data[5] >> 4) / 16384 - t1 / 1024
        fine = x * (t2 + x * t3 / 64)
        return Reading(
            in_range(fine / 5120, -40, 85, "°C"),
            self._humidity(data[6] << 8 | data[7], fine),
            in_range(
                self._hpa(data[0] << 12 | data[1] << 4 | data[2] >> 4, fine), 300, 1100, "hPa"
            ),
        )

    def _humidity(self, counts: int, fine: float) -> float:
        h1, h2, h3, h4, h5, h6 = self._h
        v = (fine - 76800) / 67108864
        gain = h2 * (1 + h6 * v * (1 + h3 * v)) / 65536
        rh: float = gain * (counts - 64 * h4 - 4096 * h5 * v)
        return max(0.0, min(rh - rh * rh * h1 / 524288, 100.0))

    def _hpa(self, counts: int, fine: float) -> float:
        p1, p2, p3, p4, p5, p6, p7, p8, p9 = self._p
        u = (fine - 128000) / 262144
        offset = 32 * u * (p6 * u + p5 / 2) + 16 * p4
        gain = p1 * (1 + u * (p3 * u / 4 + p2) / 131072)
        if gain <= 0:
            raise SensorError("impossible", "the calibration is damaged")
        q = 6250 * (1048576 - counts - offset) / gain
        pascals: float = q + (q * (p9 * q / 65536 + p8) / 32768 + p7) / 16
        return pascals / 100


class BME280(I2CSensor):
    ADDRESSES = (0x76, 0x77)

    def _start(self) -> "Iterator[int]":
        yield 2  # from power-up
        chip = self._get(_ID, 1)[0]
        if 0x56 <= chip <= 0x58:
            raise SensorError("bmp280", "this is a BMP280, which has no humidity sensor")
        if chip != 0x60:
            name = "a BME680" if chip == 0x61 else f"a chip with the id 0x{chip:02x}"
            raise SensorError("wrong_chip", f"this is {name}, not a BME280")
        self._set(_RESET, b"\xb6")
        yield from self._wait(3)
        first, second = self._get_twice(_CALIBRATION_1, 26), self._get_twice(_CALIBRATION_2, 7)
        self._calibration = Calibration(first, second)
        self._set(_CTRL_MEAS, b"\x24")  # asleep, but no longer as after a reset

    def _convert(self) -> "Measurement":
        if not self._get(_CTRL_MEAS, 1)[0]:  # it has lost power, and may even be another chip
            yield from self._start()
        self._set(_CTRL_HUM, b"\x01")  # one sample of humidity
        self._set(_CTRL_MEAS, b"\x25")  # one each of temperature and pressure, once
        yield from self._wait(10)
        return self._calibration.decode(self._get_twice(_DATA, 8))

    def _wait(self, wait_ms: int) -> "Iterator[int]":
        for _ in range(5):
            yield wait_ms
            if not self._get(_STATUS, 1)[0] & _BUSY:
                return
        raise SensorError("not_ready", "the chip stays busy")

    def _get_twice(self, register: int, count: int) -> bytes:
        """In place of the checksum that the chip lacks."""
        data = self._get(register, count)
        if data != self._get(register, count):
            raise SensorError("checksum", "two reads differ: check the cable and the pull-ups")
        return data

    def _get(self, register: int, count: int) -> bytes:
        return self._i2c.readfrom_mem(self.address, register, count)

    def _set(self, register: int, value: bytes) -> None:
        self._i2c.writeto_mem(self.address, register, value)
