"""An OLED module: an SSD1306 or an SH1106 with its glass. All it knows comes over the bus."""

from ..wires import I2CChip

_WIDTH = 128
_PAGES = 8
_HORIZONTAL, _VERTICAL, _PAGED = 0, 1, 2

# The commands that take arguments, and how many.
_SH1106_ARGUMENTS = {0x81: 1, 0xA8: 1, 0xAD: 1, 0xD3: 1, 0xD5: 1, 0xD9: 1, 0xDA: 1, 0xDB: 1}
_SSD1306_ARGUMENTS = {0x20: 1, 0x21: 2, 0x22: 2, 0x8D: 1}
_SSD1306_ARGUMENTS.update(_SH1106_ARGUMENTS)


class Panel(I2CChip):
    """kind is a value of the `display` setting: "ssd1306", "ssd1306_32" or "sh1106"."""

    def __init__(self, kind: str, address: int = 0x3C) -> None:
        self.address = address
        self.height = 32 if kind == "ssd1306_32" else 64
        self.bytes_received = 0  # with the address byte of each transfer
        self._is_sh1106 = kind == "sh1106"
        self._columns = 132 if self._is_sh1106 else _WIDTH
        self._arguments = _SH1106_ARGUMENTS if self._is_sh1106 else _SSD1306_ARGUMENTS
        self.power_up()

    def power_up(self) -> None:
        """The state after plugging in, or after a dip in the supply: off, with noise in memory."""
        self.contrast = 0x7F
        self._ram = bytearray(i * i * 37 >> 3 & 0xFF for i in range(self._columns * _PAGES))
        self._on = False
        self._pump = self._is_sh1106
        self._inverted = self._all_lit = False
        self._columns_mirrored = self._rows_mirrored = False
        self._rows_interleaved = True
        self._rows_driven = 64
        self._start_line = self._row_offset = 0
        self._mode = _PAGED
        self._page = self._column = 0
        self._column_window = (0, _WIDTH - 1)
        self._page_window = (0, _PAGES - 1)
        self._unfinished: list[int] = []  # a command's arguments may come in later transfers

    @property
    def lit(self) -> bool:
        return self._on and self._pump

    def pixels(self, even_asleep: bool = False) -> "list[str]":
        """The rows of the glass from the top: "#" is lit and "." is dark."""
        if not (self._pump and (self._on or even_asleep)):
            return ["." * _WIDTH] * self.height
        return [self._glass_row(y) for y in range(self.height)]

    def write(self, data: bytes) -> bool:
        size = len(data)
        self.bytes_received += 1 + size
        at = 0
        while at + 1 < size:
            control = data[at]
            end = at + 2 if control & 0x80 else size
            if control & 0x40:
                self._store(data[at + 1 : end])
            else:
                for index in range(at + 1, end):
                    self._take(data[index])
            at = end
        return True

    def read(self, count: int) -> bytes:
        """The status: bit 6 is set while the panel is off, and the low bits hint at the chip."""
        return bytes([(0 if self._on else 0x40) | (8 if self._is_sh1106 else 3)]) * count

    def _take(self, byte: int) -> None:
        command = self._unfinished
        if command or byte in self._arguments:
            command.append(byte)
            if len(command) > self._arguments[command[0]]:
                self._unfinished = []
                self._configure(command[0], command[1], command[-1])
        elif byte < 0x10:
            self._column = self._column & 0xF0 | byte
        elif byte < 0x20:
            self._column = (byte & 0x0F) << 4 | self._column & 0x0F
        elif 0xB0 <= byte <= 0xB7:
            self._page = byte & 7
        else:
            self._switch(byte)

    def _switch(self, code: int) -> None:
        pair, second = code & 0xFE, bool(code & 1)
        if 0x40 <= code <= 0x7F:
            self._start_line = code & 0x3F
        elif pair == 0xA0:
            self._columns_mirrored = second
        elif pair == 0xA4:
            self._all_lit = second
        elif pair == 0xA6:
            self._inverted = second
        elif pair == 0xAE:
            self._on = second
        elif code & 0xF0 == 0xC0:
            self._rows_mirrored = bool(code & 8)

    def _configure(self, code: int, first: int, last: int) -> None:
        if code == 0x20:
            self._mode = first & 3
        elif code == 0x21:
            self._column_window = (first & 0x7F, last & 0x7F)
            self._column = first & 0x7F
        elif code == 0x22:
            self._page_window = (first & 7, last & 7)
            self._page = first & 7
        elif code == 0x81:
            self.contrast = first
        elif code == 0x8D:
            self._pump = bool(first & 4)
        elif code == 0xAD and self._is_sh1106:
            self._pump = bool(first & 1)
        elif code == 0xA8:
            self._rows_driven = (first & 0x3F) + 1
        elif code == 0xD3:
            self._row_offset = first & 0x3F
        elif code == 0xDA:
            self._rows_interleaved = bool(first & 0x10)

    def _store(self, data: bytes) -> None:
        if self._mode == _PAGED and self._column + len(data) <= self._columns:
            start = self._page * self._columns + self._column
            self._ram[start : start + len(data)] = data
            self._column += len(data) - 1
            self._advance()
            return
        for byte in data:
            if self._column < self._columns:
                self._ram[self._page * self._columns + self._column] = byte
                self._advance()

    def _advance(self) -> None:
        if self._mode == _PAGED:
            self._column += 1
            if not self._is_sh1106:  # which stops at the end of its page
                self._column %= _WIDTH
            return
        (left, right), (top, bottom) = self._column_window, self._page_window
        last_column, last_page = self._column >= right, self._page >= bottom
        if self._mode == _HORIZONTAL or last_page:
            self._column = left if last_column else self._column + 1
        if self._mode == _VERTICAL or last_column:
            self._page = top if last_page else self._page + 1

    def _glass_row(self, y: int) -> str:
        # Modules mount the glass so that the picture is upright with both directions mirrored.
        line = self.height - 1 - y
        # Tall glass is wired to the chip's two sides by turns, and short glass to one side.
        if self.height == 64 and not self._rows_interleaved:
            line = line // 2 + 32 * (line % 2)
        elif self.height == 32 and self._rows_interleaved:
            line *= 2
        if line >= self._rows_driven:
            return "." * _WIDTH
        if self._all_lit:
            return "#" * _WIDTH
        if self._rows_mirrored:
            line = self._rows_driven - 1 - line
        page, bit = divmod((line + self._start_line + self._row_offset) % 64, 8)
        start = page * self._columns + (self._columns - _WIDTH) // 2
        shades = "#." if self._inverted else ".#"
        row = [shades[byte >> bit & 1] for byte in self._ram[start : start + _WIDTH]]
        if not self._columns_mirrored:
            row.reverse()
        return "".join(row)
