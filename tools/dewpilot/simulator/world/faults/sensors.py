"""What goes wrong with a sensor. Each function begins a fault, and returns what would end it."""

from ..chance import Chance

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..chips.chip import Air, SensorChip

    Undo = Callable[[], object] | None

NEEDS = {"bus-stuck": "on an I²C bus", "bmp280": "a bme280"}  # a model lists those it can have
# False readings that could be the air's.
LIES = ("frozen", "humidity-stuck", "temperature-stuck", "pinned-high", "wet", "sinking")
NOT_AT_THE_WALL = LIES + ("pinned-low", "bus-stuck", "bmp280")


def _change(chip: "SensorChip", name: str, value: object, normal: object) -> "Undo":
    setattr(chip, name, value)
    return lambda: setattr(chip, name, normal)


def _lie(chip: "SensorChip", lie: "Callable[[Air], Air]") -> "Undo":
    return _change(chip, "lie", lie, None)


def _unplugged(chip: "SensorChip") -> "Undo":
    def replug() -> None:
        chip.plugged = True
        chip.restart()

    chip.plugged = False
    return replug


def _hung(chip: "SensorChip") -> "Undo":
    chip.hung = True
    # With no switched supply it takes a person, who pulls the plug for a moment.
    return None if chip.switched else chip.restart


def _short(chip: "SensorChip") -> "Undo":
    short = object()
    chip.data.pull_low(short, True)
    return lambda: chip.data.pull_low(short, False)


def _bus_stuck(chip: "Any") -> "Undo":
    chip.lose_its_place()
    return None


def _bmp280(chip: "Any") -> "Undo":
    def fit(chip_id: int) -> None:
        chip.chip_id = chip_id
        chip.restart()

    fit(0x58)
    return lambda: fit(0x60)


def _glitch(chip: "SensorChip") -> "Undo":
    def once(air: "Air") -> "Air":
        chip.lie = None
        return air[0] + 12, air[1] / 4, air[2]

    return _lie(chip, once)


def _erratic(chip: "SensorChip") -> "Undo":
    chance = Chance(chip.truthful_at_us)
    shifts = [-15, 15, 30]

    def wander(air: "Air") -> "Air":
        shifts.append(shifts.pop(0))
        return air[0] + shifts[0] + chance.between(-4, 4), chance.between(5, 95), air[2]

    return _lie(chip, wander)


def _frozen(chip: "SensorChip") -> "Undo":
    last = chip.air()
    return _lie(chip, lambda _: last)


def _humidity_stuck(chip: "SensorChip") -> "Undo":
    rh = chip.air()[1]
    return _lie(chip, lambda air: (air[0], rh, air[2]))


def _temperature_stuck(chip: "SensorChip") -> "Undo":
    t = chip.air()[0]
    return _lie(chip, lambda air: (t, air[1], air[2]))


def _sinking(chip: "SensorChip") -> "Undo":
    chance = Chance(chip.truthful_at_us)
    rh = 130.0

    def sink(air: "Air") -> "Air":
        nonlocal rh
        rh = max(5, rh - 7 if rh > 22 else rh + chance.between(-2, 2))
        return air[0], min(rh, 99.9), air[2]

    return _lie(chip, sink)


FAULTS: "dict[str, tuple[Callable[[SensorChip], Undo], str]]" = {
    "unplugged": (_unplugged, "the sensor is pulled out, and put back at the end"),
    "hung": (_hung, "it is silent until its supply is cut"),
    "brownout": (lambda chip: chip.restart(), "its supply dips once"),
    "short": (_short, "its data line is shorted to ground"),
    "bus-stuck": (_bus_stuck, "it holds the I²C data line low until it is clocked free"),
    "checksum": (
        lambda chip: _change(chip, "damaged_frames", 1 << 29, 0),
        "a bit is flipped in every frame",
    ),
    "glitch": (_glitch, "one reading is wild"),
    "erratic": (_erratic, "every reading is wild"),
    "impossible": (
        lambda chip: _lie(chip, lambda air: (-140.7, 100, air[2])),
        "it gives -140.7 °C in a well-formed frame",
    ),
    "frozen": (_frozen, "it repeats one reading"),
    "humidity-stuck": (_humidity_stuck, "it repeats its humidity, while the temperature is true"),
    "temperature-stuck": (_temperature_stuck, "it repeats its temperature alone"),
    "sinking": (_sinking, "its humidity goes to the top, sinks, and wanders below 25 %"),
    "pinned-low": (
        lambda chip: _lie(chip, lambda air: (air[0], 0.9, air[2])),
        "its humidity sticks at the bottom of the range",
    ),
    "pinned-high": (
        lambda chip: _lie(chip, lambda air: (air[0], 99.9, air[2])),
        "its humidity sticks at the top of the range",
    ),
    "wet": (
        lambda chip: _change(chip, "wet", True, False),
        "dew on it reads 100 % until it is heated, or dries at the end",
    ),
    "bmp280": (_bmp280, "a BMP280 is fitted in place of the BME280"),
}
