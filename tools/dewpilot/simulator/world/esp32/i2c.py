"""machine.I2C and machine.SoftI2C."""

from ..wires import ETIMEDOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..wires import I2CBus
    from .gpio import Pin


class SoftI2C:
    def __init__(self, scl: "Pin", sda: "Pin", *, freq: int = 400_000, timeout: int = 0) -> None:
        self.init(scl=scl, sda=sda, freq=freq)

    def init(self, *, scl: "Pin", sda: "Pin", freq: int = 400_000, timeout: int = 0) -> None:
        self._board, self._scl, self._sda = scl.board, scl.pad, sda.pad
        self._wires = self._board.bus(sda.gpio, scl.gpio)
        self._wires.frequency = freq
        for pad in (scl.pad, sda.pad):
            pad.release()
            pad.i2c = True

    def _bus(self) -> "I2CBus":
        self._board.check_running()
        return self._wires

    def scan(self) -> "list[int]":
        found = []
        for address in range(0x08, 0x78):
            try:
                self._bus().write(address, b"")
                found.append(address)
            except OSError:
                pass
        return found

    def writeto(self, address: int, data: bytes, stop: bool = True) -> int:
        self._bus().write(address, bytes(data))
        return len(data)

    def writevto(self, address: int, parts: "Iterable[bytes]", stop: bool = True) -> int:
        return self.writeto(address, b"".join([bytes(part) for part in parts]))

    def readfrom(self, address: int, count: int, stop: bool = True) -> bytes:
        return bytes(self._bus().read(address, count))

    def readfrom_into(self, address: int, buffer: bytearray, stop: bool = True) -> None:
        buffer[:] = self._bus().read(address, len(buffer))

    def writeto_mem(self, address: int, register: int, data: bytes) -> None:
        self._bus().write(address, bytes((register,)) + bytes(data))

    def readfrom_mem(self, address: int, register: int, count: int) -> bytes:
        self._bus().write(address, bytes((register,)))
        return self.readfrom(address, count)

    def readfrom_mem_into(self, address: int, register: int, buffer: bytearray) -> None:
        buffer[:] = self.readfrom_mem(address, register, len(buffer))


class I2C(SoftI2C):
    def __init__(
        self, index: int = 0, *, scl: "Pin", sda: "Pin", freq: int = 400_000, timeout: int = 0
    ) -> None:
        if index not in ((0,) if scl.board.chip == "esp32c3" else (0, 1)):
            raise ValueError(f"I2C({index}) doesn't exist")
        self.init(scl=scl, sda=sda, freq=freq)

    def _bus(self) -> "I2CBus":
        self._board.check_running()
        if not (self._scl.i2c and self._sda.i2c):  # Pin() has taken a pad from the controller
            raise OSError(ETIMEDOUT)
        return self._wires
