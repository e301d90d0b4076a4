import json
import random
import struct
import subprocess
import sys

import numpy as np
import pytest

from dewpilot import DEVICE_ROOT
from sensors import SensorError, aht20, dht22, sht3x, sht4x, sht75
from sensors.bme280 import Calibration

PACKAGE = DEVICE_ROOT / "lib" / "sensors"


def remainder(data, start):
    """The CRC by long division, as the datasheets define it."""
    value = (int.from_bytes(data, "big") ^ start << 8 * len(data) - 8) << 8
    while value > 0xFF:
        value ^= 0x131 << value.bit_length() - 9
    return value


def sealed(text):
    data = bytes.fromhex(text)
    return data + bytes([remainder(data, 0xFF)])


def sht75_frame(t_counts, rh_counts):
    frame = b""
    for command, counts in ((3, t_counts), (5, rh_counts)):
        crc = remainder(struct.pack(">BH", command, counts), 0)
        frame += struct.pack(">HB", counts, int(f"{crc:08b}"[::-1], 2))
    return frame


GOOD = [
    (dht22, bytes.fromhex("028C015FEE"), 35.1, 65.2),  # the datasheet's example
    (dht22, bytes.fromhex("02B7FFE9A1"), -2.3, 69.5),  # two's complement
    (dht22, bytes.fromhex("02B7801750"), -2.3, 69.5),  # a sign bit
    (dht22, bytes.fromhex("03E880006B"), 0.0, 100.0),
    (sht3x, bytes.fromhex("BEEF92") * 2, 85.52, 74.58),  # the datasheets' example of the CRC
    (sht4x, bytes.fromhex("BEEF92") * 2, 85.52, 87.23),
    (sht4x, sealed("6666") + sealed("FFFF"), 25.0, 100.0),
    (sht4x, sealed("6666") + sealed("0100"), 25.0, 0.0),
    (aht20, sealed("1C8000060000"), 25.0, 50.0),
    (aht20, sealed("184000020000"), -25.0, 25.0),
    (sht75, sht75_frame(6466, 1073), 25.0, 35.50),  # the datasheet's example
    (sht75, sht75_frame(4466, 1073), 5.0, 35.50 - 20 * 0.09584),
    (sht75, sht75_frame(6466, 3600), 25.0, 100.0),
    (sht75, sht75_frame(6466, 10), 25.0, 0.0),
]


def cause_of(decode, *frame):
    with pytest.raises(SensorError) as caught:
        decode(*frame)
    return caught.value.cause


@pytest.mark.parametrize(("module", "frame", "t", "rh"), GOOD)
def test_a_frame_decodes_and_no_damaged_copy_of_it_does(module, frame, t, rh):
    assert module.decode(frame) == pytest.approx((t, rh), abs=0.01)
    for bit in range(8 * len(frame)):
        damaged = (int.from_bytes(frame, "big") ^ 1 << bit).to_bytes(len(frame), "big")
        assert cause_of(module.decode, damaged) == "checksum"
    for other in (b"", frame[:-1], frame + b"\0", bytes(len(frame)), b"\xff" * len(frame)):
        cause_of(module.decode, other)


@pytest.mark.parametrize(
    ("module", "frame", "cause"),
    [
        (dht22, bytes.fromhex("03E900C8B4"), "impossible"),  # 100.1 %
        (dht22, bytes.fromhex("01F4032119"), "impossible"),  # 80.1 °C
        (dht22, bytes.fromhex("01F4819107"), "impossible"),  # -40.1 °C
        (sht3x, sealed("FFFF") + sealed("8000"), "impossible"),
        (sht4x, sealed("0010") + sealed("8000"), "impossible"),
        (sht75, sht75_frame(6466, 0x1431), "impossible"),
        (sht75, sht75_frame(0, 1073), "impossible"),
        (aht20, sealed("1C80000F0000"), "impossible"),
        (aht20, sealed("9C8000060000"), "not_ready"),
        (aht20, sealed("108000060000"), "not_ready"),
    ],
)
def test_a_right_checksum_does_not_save_a_wrong_value(module, frame, cause):
    assert cause_of(module.decode, frame) == cause


@pytest.mark.parametrize(
    ("volts", "t"), [(5, 19.9), (4, 20.2), (3.5, 20.3), (3, 20.4), (2.5, 20.6)]
)
def test_the_sht75_follows_its_datasheets_table_of_supplies(volts, t):
    assert sht75.decode(sht75_frame(6000, 1500), volts)[0] == pytest.approx(t)


def test_the_sht75_refuses_a_supply_in_millivolts():
    with pytest.raises(ValueError, match="supply_v"):
        sht75.SHT75(None, None, 3300)


# The worked example of the BMP280's datasheet, whose compensation the BME280 shares.
BOSCH = struct.pack(
    "<HhhH8hBB", 27504, 26435, -1000, 36477, -10685, 3024, 2855, 140, -7, 15500, -14600, 6000, 0, 75
)
BOSCH_FINE = 128422


def bme280_data(rh_counts):
    return (415148 << 44 | 519888 << 20 | rh_counts).to_bytes(8, "big")


def humidity_registers(h2, h4, h5, h6):
    return struct.pack("<hBbBbb", h2, 0, h4 >> 4, h5 << 4 & 0xF0 | h4 & 15, h5 >> 4, h6)


def test_the_bme280_gives_boschs_worked_example():
    reading = Calibration(BOSCH, humidity_registers(360, 320, 0, 30)).decode(bme280_data(30000))
    assert (reading.temperature, reading.pressure) == pytest.approx((25.08, 1006.5327), abs=0.005)


def test_the_bme280s_humidity_agrees_with_the_datasheets_integer_arithmetic():
    chance = random.Random(2)
    for _ in range(200):
        h2, h4 = chance.randint(330, 390), chance.randint(-100, 400)
        h5, h6 = chance.randint(-60, 60), chance.randint(-40, 40)
        counts = max(0, 64 * h4 + chance.randint(-500, 20000))
        v = BOSCH_FINE - 76800
        x = ((counts << 14) - (h4 << 20) - h5 * v + 16384) >> 15
        x *= (((((v * h6) >> 10) * 32768 >> 10) + 2097152) * h2 + 8192) >> 14
        x -= (((x >> 15) ** 2 >> 7) * 75) >> 4
        reading = Calibration(BOSCH, humidity_registers(h2, h4, h5, h6)).decode(bme280_data(counts))
        assert reading.humidity == pytest.approx(max(0, min(x / 2**22, 100)), abs=0.02)


def test_the_bme280_refuses_what_is_no_measurement():
    second = humidity_registers(360, 320, 0, 30)
    decode = Calibration(BOSCH, second).decode
    assert cause_of(decode, bytes.fromhex("8000008000008000")) == "not_ready"
    assert decode(bme280_data(0x8000)).humidity > 0
    for blank in (b"\x00", b"\xff"):
        assert cause_of(decode, blank * 8) == "impossible"
        assert cause_of(Calibration, blank * 26, second) == "impossible"
        assert cause_of(Calibration, BOSCH, blank * 7) == "impossible"
    no_gain = Calibration(BOSCH[:6] + b"\0\0" + BOSCH[8:], second)
    assert cause_of(no_gain.decode, bme280_data(30000)) == "impossible"


def test_the_package_stands_alone_on_both_pythons(micropython):
    program = [f"import sys; sys.path.insert(0, {str(PACKAGE.parent)!r})"]
    program += [f"import sensors.{path.stem}" for path in PACKAGE.glob("[a-z]*.py")]
    program += [f"print(*{module.__name__}.decode({frame!r}))" for module, frame, _, _ in GOOD]
    for python in ([sys.executable, "-IBS"], [micropython]):
        output = subprocess.check_output([*python, "-c", "\n".join(program)], text=True)
        expected = [value for _, _, t, rh in GOOD for value in (t, rh)]
        assert [float(word) for word in output.split()] == pytest.approx(expected, abs=0.01)


def test_mip_installs_every_module():
    urls = json.loads((PACKAGE / "package.json").read_text(encoding="utf-8"))["urls"]
    modules = (path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py"))
    assert sorted(urls) == sorted([f"sensors/{module}", module] for module in modules)


def test_the_bme280s_arithmetic_holds_in_single_precision():
    calibration = Calibration(BOSCH, humidity_registers(360, 320, 50, 30))
    double = calibration.decode(bme280_data(30000))
    for name in ("_t", "_p", "_h"):
        setattr(calibration, name, np.array(getattr(calibration, name), np.float32))
    single = calibration.decode(bme280_data(30000))
    for name, value in vars(single).items():
        assert type(value) is np.float32
        assert value == pytest.approx(getattr(double, name), abs=0.002)
