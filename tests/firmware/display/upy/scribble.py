"""Seeded random drawing, with a line of output for each call. Runs on both runtimes."""

import framebuf

state = 1


def pick(low, high):
    global state
    state = state * 48271 % 2147483647
    return low + state % (high - low + 1)


def noise(size):
    return bytearray(pick(0, 255) for _ in range(size))


def draw(frame, width, height):
    x, y, colour = pick(-12, width + 2), pick(-20, height + 2), pick(0, 2)
    columns, rows = pick(-1, 20), pick(-1, 30)
    stride = columns + pick(-1, 3)
    sprite = noise(max(0, stride * ((rows + 7) // 8) - pick(0, 9) // 8))
    calls = (
        (frame.pixel, x, y),
        (frame.pixel, x, y, colour),
        (frame.hline, x, y, columns, colour),
        (frame.vline, x, y, rows, colour),
        (frame.fill_rect, x, y, columns, rows, colour),
        (frame.blit, (bytes(sprite), columns, rows, framebuf.MONO_VLSB, stride), x, y),
        (frame.blit, (sprite, stride, rows, framebuf.MONO_VLSB), x, y),
    )
    call = calls[pick(0, len(calls) - 1)] if pick(0, 50) else (frame.fill, colour)
    try:
        return call[0](*call[1:])
    except ValueError:
        return "refused"


for _ in range(60):
    width, height = pick(1, 40), pick(1, 40)
    stride = width + pick(0, 2)
    pixels = noise(stride * ((height + 7) // 8))
    frame = framebuf.FrameBuffer(pixels, width, height, framebuf.MONO_VLSB, stride)
    for _ in range(60):
        print(draw(frame, width, height), pixels.hex())
