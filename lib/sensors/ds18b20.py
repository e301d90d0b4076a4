"""One Maxim DS18B20, alone on its pin: three wires, and a 4.7 kΩ pull-up."""

from . import Reading, Sensor, SensorError, check_sum, in_range

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from machine import Pin

    from . import Measurement

_READ_ROM, _CONVERT, _READ_SCRATCHPAD = b"\x33", b"\xcc\x44", b"\xcc\xbe"
_FAMILY = 0x28
_POWER_UP = 85 * 16


class DS18B20(Sensor):
    def __init__(self, pin: "Pin") -> None:
        from onewire import OneWire  # here, so that the module imports without a board

        self._wire = OneWire(pin)

    def _start(self) -> "Iterator[int]":
        yield 2
        family = self._ask(_READ_ROM, 8)[0]
        if family != _FAMILY:
            raise SensorError("wrong_chip", f"family 0x{family:02x} is not a DS18B20")

    def _convert(self) -> "Measurement":
        self._send(_CONVERT)
        yield 760
        pad = self._ask(_READ_SCRATCHPAD, 9)
        sixteenths = (pad[1] << 8 | pad[0]) - (0x10000 if pad[1] & 0x80 else 0)
        if sixteenths == _POWER_UP:
            raise SensorError("not_ready", "the probe lost power while it measured")
        return Reading(in_range(sixteenths / 16, -55, 125, "°C"))

    def _send(self, command: bytes) -> None:
        if not self._wire.reset():
            raise SensorError("no_answer", "no answer: check the wires and the pull-up")
        self._wire.write(command)

    def _ask(self, command: bytes, count: int) -> bytearray:
        self._send(command)
        answer = bytearray(count)
        self._wire.readinto(answer)
        if not any(answer):  # a short looks like a probe, and its zeros pass the CRC
            raise SensorError("bus_stuck", "the line stays low: check for a short")
        check_sum(self._wire.crc8(answer), 0)  # type: ignore[no-untyped-call]
        return answer
