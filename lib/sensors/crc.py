"""The checksum of the SHT75, SHT3x, SHT4x and AHT20."""


def crc8(data: "bytes | bytearray", crc: int = 0xFF) -> int:
    """Sensirion's and Aosong's CRC: x^8 + x^5 + x^4 + 1, high bit first."""
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = (crc << 1) ^ 0x131 if crc & 0x80 else crc << 1
    return crc
