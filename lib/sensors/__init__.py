"""Drivers for temperature and humidity sensors. Each chip's module is imported on its own.

    from sensors.bme280 import BME280

    reading = BME280(i2c).read()
    print(reading.temperature, reading.humidity, reading.pressure)

A driver returns a checked, new reading or raises SensorError. Making one touches no hardware,
and after any failure it starts its chip afresh, so a chip may be plugged in at any time.
"""

import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterator
    from typing import Any

    from machine import I2C

    Measurement = Generator[int, None, "Reading"]

_ENODEV = 19
_ETIMEDOUT = (110, 116)  # on most ports, and on the ESP32


class SensorError(Exception):
    """A failed read. `cause` is for programs, the message for people.

    Causes: no_answer, bus_stuck, checksum, not_ready, impossible, wrong_chip, bmp280, wrong_key.
    """

    def __init__(self, cause: str, message: str) -> None:
        super().__init__(message)
        self.cause = cause


def check_length(frame: "bytes | bytearray", length: int) -> None:
    if len(frame) != length:
        raise SensorError("checksum", f"a frame has {length} bytes, not {len(frame)}")


def check_sum(worked_out: int, sent: int) -> None:
    if worked_out != sent:
        raise SensorError("checksum", "bad checksum: check the cable and the pull-up")


def in_range(value: float, low: int, high: int, unit: str) -> float:
    if not low <= value <= high:
        raise SensorError("impossible", f"{value:.1f} {unit} is outside {low} to {high} {unit}")
    return value


class Reading:
    """°C, %RH and hPa; None where the chip has no such value."""

    def __init__(
        self, temperature: float, humidity: "float | None" = None, pressure: "float | None" = None
    ) -> None:
        self.temperature = temperature
        self.humidity = humidity
        self.pressure = pressure

    def __repr__(self) -> str:
        return f"Reading({self.temperature}, {self.humidity}, {self.pressure})"


class Sensor:
    """What every driver offers: read(), which waits, and measure(), which lets the caller wait."""

    _started = False
    _rest_ms = 0  # the least time from one measurement to the next
    _measured_at: "Any" = None  # ticks

    def read(self) -> Reading:
        steps = self.measure()
        try:
            while True:
                time.sleep(next(steps) / 1000)
        except StopIteration as finished:
            reading: Reading = finished.value
            return reading

    def measure(self) -> "Measurement":
        """A generator that yields the milliseconds to wait, and returns the Reading."""
        started = self._started
        self._started = False  # and so it stays if this fails, or is abandoned half-way
        try:
            if self._rest_ms:
                idle_ms = self._idle_ms()
                if idle_ms < self._rest_ms:
                    yield self._rest_ms - idle_ms
            if not started:
                yield from self._start()
            reading = yield from self._convert()
        except OSError as error:
            raise self._explain(error)
        finally:
            if self._rest_ms:
                self._measured_at = time.ticks_ms()
        self._started = True
        return reading

    def forget(self) -> None:
        """Have the next measurement start the chip afresh, as after switching its supply."""
        self._started = False

    def _idle_ms(self) -> int:
        """The time since the last measurement; very long if there was none, or ticks wrapped."""
        if self._measured_at is not None:
            idle_ms = time.ticks_diff(time.ticks_ms(), self._measured_at)
            if idle_ms >= 0:
                return idle_ms
        return 1 << 29

    def _start(self) -> "Iterator[int]":
        """Bring the chip from any state to a known one."""
        raise NotImplementedError

    def _convert(self) -> "Measurement":
        raise NotImplementedError

    def _explain(self, error: OSError) -> SensorError:
        return SensorError("no_answer", "no answer: check the wires and the pull-up")


class I2CSensor(Sensor):
    ADDRESSES: "tuple[int, ...]" = ()  # where the chip can be; the first is the usual one

    def __init__(self, i2c: "I2C", address: "int | None" = None) -> None:
        self.address = address or self.ADDRESSES[0]
        self._i2c = i2c

    def _command(self, command: bytes) -> None:
        if self._i2c.writeto(self.address, command) == 0:  # how SoftI2C reports a refusal
            raise OSError(_ENODEV)

    def _explain(self, error: OSError) -> SensorError:
        if error.args and error.args[0] in _ETIMEDOUT:
            return SensorError("bus_stuck", "the I2C bus is stuck: check the wires and pull-ups")
        return SensorError("no_answer", f"no answer at I2C address 0x{self.address:02x}")
