"""MicroPython's `framebuf` for CPython: the format and the methods that the firmware uses.

A band of eight rows is handled as one integer with a byte for each column, not pixel by pixel.
"""

from functools import cache

MONO_VLSB = 0

Bitmap = tuple[bytes | bytearray, int, int, int] | tuple[bytes | bytearray, int, int, int, int]


@cache
def _in_every_column(byte: int, columns: int) -> int:
    return int.from_bytes(bytes([byte]) * columns)


@cache
def _bands(top: int, bottom: int, columns: int) -> tuple[tuple[int, int], ...]:
    """Each band that holds some of these rows, and the mask of those rows in it."""
    rows = (1 << bottom) - (1 << top)
    return tuple(
        (band, _in_every_column(rows >> 8 * band & 0xFF, columns))
        for band in range(top // 8, (bottom + 7) // 8)
    )


def _check(size: int, width: int, height: int, format: int, stride: int) -> None:
    if format != MONO_VLSB:
        raise NotImplementedError("the simulator's framebuf has only MONO_VLSB")
    if width < 1 or height < 1 or stride < width or (height - 1) // 8 * stride + width > size:
        raise ValueError


class FrameBuffer:
    def __init__(
        self, buffer: bytearray, width: int, height: int, format: int, stride: int | None = None
    ) -> None:
        stride = width if stride is None else stride
        _check(len(buffer), width, height, format, stride)
        # Mangled, as subclasses on the board can't see or overwrite these either.
        self.__buffer = buffer
        self.__width = width
        self.__height = height
        self.__stride = stride

    def fill(self, colour: int, /) -> None:
        self.fill_rect(0, 0, self.__width, self.__height, colour)

    def pixel(self, x: int, y: int, colour: int | None = None, /) -> int | None:
        if not (0 <= x < self.__width and 0 <= y < self.__height):
            return None
        index, bit = (y >> 3) * self.__stride + x, 1 << (y & 7)
        byte = self.__buffer[index]
        if colour is None:
            return 1 if byte & bit else 0
        self.__buffer[index] = byte | bit if colour else byte & ~bit
        return None

    def hline(self, x: int, y: int, width: int, colour: int, /) -> None:
        self.fill_rect(x, y, width, 1, colour)

    def vline(self, x: int, y: int, height: int, colour: int, /) -> None:
        self.fill_rect(x, y, 1, height, colour)

    def fill_rect(self, x: int, y: int, width: int, height: int, colour: int, /) -> None:
        left, columns, bands = self.__clip(x, y, width, height)
        buffer = self.__buffer
        for band, mask in bands:
            start = band * self.__stride + left
            old = int.from_bytes(buffer[start : start + columns])
            new = old | mask if colour else old & ~mask
            buffer[start : start + columns] = new.to_bytes(columns)

    def blit(self, source: Bitmap, x: int, y: int, /) -> None:
        pixels, width, height = source[:3]
        stride = source[4] if len(source) == 5 else width
        _check(len(pixels), width, height, source[3], stride)
        left, columns, bands = self.__clip(x, y, width, height)
        if not bands:
            return
        buffer = self.__buffer
        first_band, shift = divmod(y, 8)
        lower = _in_every_column(0xFF << shift & 0xFF, columns)
        for band, mask in bands:
            # A band gets its lower rows from one band of the source, the rest from the one above.
            at = (band - first_band) * stride + left - x
            new = int.from_bytes(pixels[at : at + columns]) << shift & lower
            if shift and at >= stride:
                above = int.from_bytes(pixels[at - stride : at - stride + columns])
                new |= above >> 8 - shift & ~lower
            start = band * self.__stride + left
            old = int.from_bytes(buffer[start : start + columns])
            buffer[start : start + columns] = (old ^ (old ^ new) & mask).to_bytes(columns)

    def __clip(
        self, x: int, y: int, width: int, height: int
    ) -> tuple[int, int, tuple[tuple[int, int], ...]]:
        """The first column, the count of columns, and the bands of a rectangle's visible part."""
        right, bottom = x + width, y + height
        if x < 0 or y < 0 or right > self.__width or bottom > self.__height:
            x, right = max(x, 0), min(right, self.__width)
            y, bottom = max(y, 0), min(bottom, self.__height)
        if right <= x or bottom <= y:
            return 0, 0, ()
        return x, right - x, _bands(y, bottom, right - x)
