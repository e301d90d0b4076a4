"""What the drivers check in a frame."""

from . import SensorError


def crc8(data: "bytes | bytearray", crc: int = 0xFF) -> int:
    """Sensirion's and Aosong's CRC: x^8 + x^5 + x^4 + 1, high bit first."""
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = (crc << 1) ^ 0x131 if crc & 0x80 else crc << 1
    return crc


def check_length(frame: "bytes | bytearray", length: int) -> None:
    if len(frame) != length:
        raise SensorError("checksum", f"a frame has {length} bytes, not {len(frame)}")


def check_sum(worked_out: int, sent: int) -> None:
    if worked_out != sent:
        raise SensorError("checksum", "bad checksum: check the cable and the pull-up")


def in_range(value: float, low: int, high: int, unit: str) -> float:
    if not low <= value <= high:
        raise SensorError("impossible", f"{value:.1f} {unit} is outside {low} to {high} {unit}")
    return value
