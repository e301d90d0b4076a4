"""Defines the chip, the parts that are fitted, and the pins that they are wired to."""

from ..catalogue import AIR_SENSORS, I2C, fitted
from ..field import Choice, Flag, Number, Pin
from ..values import SettingsError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..values import Objection, Place, Settings

_ANY = tuple(kind.name for kind in AIR_SENSORS)

TITLE = "Wiring"
FIELDS = (
    Choice("chip", "esp32", ("esp32", "esp32s3", "esp32c3"), "The chip, which limits the pins."),
    Pin("relay_pin", 26, "The relay of the fan, or of a terrarium's humidifier."),
    Flag("relay_active_low", False, "The relay closes when its pin is low."),
    Choice("second_relay", "none", ("none", "damper", "dehumidifier"), "What a second relay runs."),
    Pin("second_relay_pin", 23, "The second relay."),
    Flag("second_relay_active_low", False, "The second relay closes when its pin is low."),
    Pin("hold_pin", None, "A contact to ground that is closed while the fan may run."),
    Pin("button_pin", 0, "A button to ground; 0 is the BOOT button of most boards."),
    Pin("sda_pin", 21, "I²C data of the display, the clock chip and an indoor I²C sensor."),
    Pin("scl_pin", 22, "I²C clock of the same."),
    Choice("display", "ssd1306", ("ssd1306", "ssd1306_32", "sh1106", "none"), "The OLED."),
    Flag("ds3231", False, "A DS3231 keeps the time over a power cut."),
    Choice("indoor_sensor", "bme280", _ANY, "The sensor in the room."),
    Pin("indoor_data_pin", 18, "Data of an indoor sensor that is not on I²C."),
    Pin("indoor_clock_pin", 19, "Its clock, if it has one."),
    Pin("indoor_power_pin", None, "Powers the indoor sensor, so that a hung one can be restarted."),
    Choice("outdoor_sensor", "dht22", _ANY + ("none",), "The sensor outside."),
    Pin("outdoor_data_pin", 32, "Data (SDA) of the outdoor sensor."),
    Pin("outdoor_clock_pin", 33, "Clock (SCL) of the outdoor sensor; a DHT22 has none."),
    Pin("outdoor_power_pin", None, "Powers the outdoor sensor, likewise."),
    Number("outdoor_i2c_khz", 50, 10, 100, "kHz", "The outdoor bus: slower for a long cable."),
    Pin("wall_pin", None, "A DS18B20 on the coldest wall."),
)


def check(settings: "Settings") -> None:
    alone = settings.role == "cellar" and settings.outdoor_sensor == "none"
    if alone and settings.second_relay != "dehumidifier":
        raise SettingsError("no_outdoor_sensor", name="outdoor_sensor")


def objections(settings: "Settings") -> "Iterator[Objection]":
    if settings.role != "cellar" and settings.second_relay != "none":
        yield ("second_relay", "role"), SettingsError("second_relay_unused", name="second_relay")
    places: tuple[Place, ...] = ("indoor", "outdoor")
    for place in places:
        kind, name = fitted(settings, place), place + "_power_pin"
        if kind and kind.link == I2C and settings.chip == "esp32" and getattr(settings, name) == 12:
            yield (name, place + "_sensor"), SettingsError("power_pin_pulled_up", name=name)
