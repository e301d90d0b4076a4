"""Which GPIOs the settings use, and which of them a chip can't give to that job.

The pins that exist are from MicroPython's ports/esp32/machine_pin.h and machine_pin.c.
"""

from . import catalogue
from .values import SettingsError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .values import Settings

_MISSING = "the chip has no such pin"
_FLASH = "it belongs to the flash memory"
_RAM = "many modules use it for their RAM"
_SERIAL = "it carries the serial port"
_USB = "it carries USB"
_INPUT_ONLY = "it is only an input, and has no pull-up"
_RESTLESS = "it is pulled or pulsed while the chip boots, which would click the relay"
_HIGH = "the chip won't boot or take new firmware while it is held low"
_LOW = "the chip won't boot or take new firmware while a pull-up holds it high"

# For each chip: (trouble, first GPIO, last GPIO). The first match that matters to a job is told.
_TROUBLES = {
    "esp32": (
        (_MISSING, 20, 20),
        (_MISSING, 24, 24),
        (_MISSING, 28, 31),
        (_MISSING, 40, 48),
        (_FLASH, 6, 11),
        (_RAM, 16, 17),
        (_SERIAL, 1, 1),
        (_SERIAL, 3, 3),
        (_INPUT_ONLY, 34, 39),
        (_HIGH, 0, 0),
        (_LOW, 2, 2),
        (_LOW, 12, 12),
        (_RESTLESS, 5, 5),
        (_RESTLESS, 14, 15),
    ),
    "esp32s3": (
        (_MISSING, 22, 25),
        (_FLASH, 26, 32),
        (_RAM, 33, 37),
        (_USB, 19, 20),
        (_SERIAL, 43, 44),
        (_HIGH, 0, 0),
        (_LOW, 45, 46),
        (_RESTLESS, 3, 3),
    ),
    "esp32c3": (
        (_MISSING, 22, 48),
        (_FLASH, 11, 17),
        (_USB, 18, 19),
        (_SERIAL, 20, 21),
        (_HIGH, 2, 2),
        (_HIGH, 8, 9),
    ),
}


def in_use(settings: "Settings") -> "list[str]":
    """The names of the pin settings that the role and the parts need, or make use of."""
    names = []
    optional = ["button_pin", "indoor_power_pin", "wall_pin"]
    if settings.role != "display":
        optional.append("hold_pin")
        if settings.fan_switch == "relay":
            names.append("relay_pin")
        if settings.second_relay != "none" and settings.second_switch == "relay":
            names.append("second_relay_pin")
    if catalogue.uses_main_bus(settings):
        names += ["sda_pin", "scl_pin"]
    names += catalogue.line_settings("indoor", catalogue.named(settings.indoor_sensor))
    outdoor = catalogue.fitted(settings, "outdoor")
    if outdoor and outdoor.link != catalogue.REMOTE:
        names += catalogue.line_settings("outdoor", outdoor)
        optional.append("outdoor_power_pin")
    return names + [name for name in optional if getattr(settings, name) is not None]


def objection(chip: str, name: str, gpio: int) -> "str | None":
    """Why the chip can't use this GPIO for the setting of this name, or None if it can."""
    if name.endswith("relay_pin"):
        harmless: tuple[str, ...] = ()
    elif name == "button_pin":  # open at boot
        harmless = (_RESTLESS, _LOW, _HIGH)
    elif name == "hold_pin" or name.endswith("power_pin"):  # the contact or the load pulls down
        harmless = (_RESTLESS, _LOW)
    else:  # a data or clock line, which has a pull-up
        harmless = (_RESTLESS, _HIGH)
    for trouble, first, last in _TROUBLES[chip]:
        if first <= gpio <= last and trouble not in harmless:
            return trouble
    return None


def free(settings: "Settings", name: str) -> "list[int]":
    """The GPIOs that would do for this setting, and that no other setting has."""
    taken = [getattr(settings, other) for other in in_use(settings) if other != name]
    chip = settings.chip
    return [gpio for gpio in range(49) if gpio not in taken and not objection(chip, name, gpio)]


def check(settings: "Settings") -> None:
    """Raise SettingsError for the first pin that is missing, unfit or taken twice."""
    users: dict[int, str] = {}
    for name in in_use(settings):
        gpio = getattr(settings, name)
        if gpio is None:
            problem = f"{name} must be set for this role and these parts"
        elif why := objection(settings.chip, name, gpio):
            problem = f"{name} can't be GPIO {gpio} on an {settings.chip}: {why}"
        elif gpio in users:
            problem = f"{users[gpio]} and {name} are both GPIO {gpio}"
            name = name if name not in ("sda_pin", "scl_pin") else users[gpio]  # the easier to move
        else:
            users[gpio] = name
            continue
        choices = ", ".join(str(gpio) for gpio in free(settings, name)) or "none"
        raise SettingsError(f"{problem}; free for {name}: {choices}")
