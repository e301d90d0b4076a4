"""An ESP32 board as the firmware meets it: the chip, and the modules that lead to its hardware."""

from .esp32.machine import Machine
from .esp32.soc import SoC
from .esp32.time import Time


class Board(SoC):
    def __init__(self, chip: str = "esp32", memory: str = "psram") -> None:
        super().__init__(chip, memory)
        self.modules.update(machine=Machine(self), time=Time(self), esp32=self.memory)
