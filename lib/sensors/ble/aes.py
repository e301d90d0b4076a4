"""AES-128 of one block (FIPS 197), for a Python that has no cryptolib. An ESP32 never loads it."""


def _double(byte: int) -> int:
    return byte << 1 ^ 0x11B * (byte >> 7)


def _s_box() -> bytearray:
    """Section 5.1.1: each byte's inverse, found among the powers of 3, then the affine map."""
    powers, box = bytearray(b"\x01" * 255), bytearray(b"\x63" * 256)
    for n in range(1, 255):
        powers[n] = powers[n - 1] ^ _double(powers[n - 1])
    for n, power in enumerate(powers):
        inverse = powers[-n]
        spread = inverse ^ inverse << 1 ^ inverse << 2 ^ inverse << 3 ^ inverse << 4
        box[power] ^= (spread ^ spread >> 8) & 0xFF
    return box


_BOX = _s_box()


def encipher(key: bytes, block: bytes) -> bytes:
    round_key, constant = bytearray(key), 1
    state = [block[at] ^ key[at] for at in range(16)]
    for rounds_left in range(9, -1, -1):
        round_key[0] ^= constant
        constant = _double(constant)
        for at in range(16):
            round_key[at] ^= _BOX[round_key[12 + (at + 1) % 4]] if at < 4 else round_key[at - 4]
        shifted = [_BOX[state[5 * at % 16]] for at in range(16)]
        for at, byte in enumerate(shifted):
            if rounds_left:  # mix the column
                b, c, d = (shifted[at & 12 | (at + n) & 3] for n in (1, 2, 3))
                byte = _double(byte ^ b) ^ b ^ c ^ d
            state[at] = byte ^ round_key[at]
    return bytes(state)
