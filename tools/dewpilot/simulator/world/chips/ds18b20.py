"""Maxim DS18B20, and a stand-in for MicroPython's `onewire`, which times the bits in C."""

from .chip import SensorChip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..timeline import Timeline
    from ..wires import Wire

_BYTE_US = 560


def _maxim_crc(data: "bytes | bytearray") -> int:
    register = 0
    for byte in data:
        for position in range(8):
            register = register >> 1 ^ 0x8C * ((register ^ byte >> position) & 1)
    return register


def _sealed(data: bytes) -> bytes:
    return data + bytes((_maxim_crc(data),))


class DS18B20(SensorChip):
    family = 0x28

    def attach(self, data: "Wire") -> None:
        self.data = data
        data.rest_at(1)
        data.device = self

    def reset(self) -> None:
        self._word = self._result = 85 * 16
        self._done_at_us = 0
        self.select()

    def select(self) -> bool:
        """A reset pulse. True is the presence pulse."""
        self._heard = self._answer = b""
        return self.alive

    def hear(self, data: bytes) -> None:
        self._heard += data
        if self._timeline.now_us >= self._done_at_us:
            self._word = self._result
        if self._heard == b"\x33":
            self._answer = _sealed(bytes((self.family,)) + b"\x61\x64\x12\x3c\x7c\x2f")
        elif self._heard == b"\xcc\x44":
            self._result = round(16 * self._sense()[0]) & 0xFFFF
            self._done_at_us = self._timeline.now_us + 750_000
        elif self._heard == b"\xcc\xbe":
            pad = self._word.to_bytes(2, "little") + b"\x4b\x46\x7f\xff\x0c\x10"
            self._answer = self._send(_sealed(pad))

    def say(self, count: int) -> bytes:
        said, self._answer = self._answer[:count], self._answer[count:]
        return said + b"\xff" * (count - len(said))


class OneWireModule:
    def __init__(self, timeline: "Timeline") -> None:
        self._timeline = timeline

    def OneWire(self, pin: "Any") -> "_OneWire":
        pin.init(pin.OPEN_DRAIN, pin.PULL_UP, value=1)
        return _OneWire(self._timeline, pin.wire)


class _OneWire:
    def __init__(self, timeline: "Timeline", wire: "Wire") -> None:
        self._timeline = timeline
        self._wire = wire

    def reset(self) -> bool:
        self._timeline.advance(960)
        probe = self._wire.device
        return not self._wire.level or (probe is not None and probe.select())

    def write(self, data: bytes) -> None:
        self._timeline.advance(_BYTE_US * len(data))
        if self._is_heard():
            self._wire.device.hear(bytes(data))

    def readinto(self, buffer: bytearray) -> None:
        count = len(buffer)
        self._timeline.advance(_BYTE_US * count)
        idle = bytes((0xFF * self._wire.level,)) * count
        buffer[:] = self._wire.device.say(count) if self._is_heard() else idle

    def crc8(self, data: "bytes | bytearray") -> int:
        return _maxim_crc(data)

    def _is_heard(self) -> bool:
        return bool(self._wire.level and self._wire.device and self._wire.device.alive)
