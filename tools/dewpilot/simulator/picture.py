"""Draw a panel's pixels as the module looks on the bench."""

import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

_PITCH = 5  # picture pixels to each of the panel's, with the dark line between them
_MARGIN = 4 * _PITCH
_CLEAR, _GLASS, _UNLIT, _SEAM, _LIT = range(5)
_PALETTE = (0, 0, 0, 6, 9, 14, 13, 18, 26, 120, 178, 214, 198, 236, 255)


def picture(pixels: Sequence[str]) -> Image.Image:
    lit = np.array([[pixel == "#" for pixel in row] for row in pixels])
    lit = lit.repeat(_PITCH, axis=0).repeat(_PITCH, axis=1)
    y, x = np.indices(lit.shape) % _PITCH
    seam = (x == _PITCH - 1) | (y == _PITCH - 1)
    shades = np.where(lit, np.where(seam, _SEAM, _LIT), np.where(seam, _GLASS, _UNLIT))

    height, width = (size + 2 * _MARGIN for size in lit.shape)
    image = Image.new("P", (width, height), _CLEAR)
    image.putpalette(_PALETTE)
    image.info["transparency"] = _CLEAR
    ImageDraw.Draw(image).rounded_rectangle((0, 0, width - 1, height - 1), _MARGIN // 2, _GLASS)
    area = Image.frombytes("P", lit.shape[::-1], shades.astype(np.uint8).tobytes())
    image.paste(area, (_MARGIN, _MARGIN))
    return image


def png(pixels: Sequence[str]) -> bytes:
    file = io.BytesIO()
    picture(pixels).save(file, "PNG")
    return file.getvalue()


def save_picture(pixels: Sequence[str], path: str | Path) -> None:
    Path(path).write_bytes(png(pixels))
