"""The panel on its bus, where it may be missing, unplugged, or at either of two addresses."""

from micropython import const

import oled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.board.bus import Bus
    from firmware.settings.values import Settings

_ENODEV = const(19)


class Panel:
    def __init__(self, settings: "Settings", bus: "Bus") -> None:
        kind = settings.display
        model = oled.SH1106 if kind == "sh1106" else oled.SSD1306
        self.driver = model(bus.i2c, 32 if kind == "ssd1306_32" else 64)
        self.present = False
        self._bus = bus

    def send(self, brightness: int) -> None:
        """Show the picture, at 1 to 100 %; 0 is asleep. Never raises."""
        driver = self.driver
        for _ in range(2):
            try:
                if brightness:
                    driver.contrast(255 * brightness // 100)
                driver.power(brightness > 0)
                driver.show()
            except OSError as error:
                self.present = False
                if error.args[0] != _ENODEV:
                    self._bus.recover()
                    return
                driver.address ^= 1  # 0x3C or 0x3D, by a solder bridge
            else:
                self.present = True
                return
