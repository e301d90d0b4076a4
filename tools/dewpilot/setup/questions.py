"""What setup can be told, by a flag or in answer to a question."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dewpilot.options import Settings
from dewpilot.setup import pinout
from dewpilot.setup.reference import ROLE_NAMES, spell
from dewpilot.setup.wireless import has_plug, unpicked
from firmware.settings.catalogue import MQTT_SWITCHES


@dataclass(frozen=True)
class Question:
    setting: str
    flag: str
    text: str
    applies: Callable[[Settings], object] = lambda settings: True
    hint: str = ""  # It is shown if an answer is left out, and only `optional` allows that.
    optional: Callable[[Settings], object] = lambda settings: False

    def is_needed(self, settings: Settings) -> bool:
        return bool(self.hint) and not self.optional(settings)


def has_relay(settings: Settings) -> bool:
    return pinout.is_switched("relay", settings) and not has_plug(settings)


def has_http_plug(settings: Settings) -> bool:
    return has_plug(settings) and not has_mqtt_plug(settings)


def has_mqtt_plug(settings: Settings) -> bool:
    return has_plug(settings) and settings["fan_switch"] in MQTT_SWITCHES


def by_mqtt(place: str) -> Callable[[Settings], bool]:
    return lambda settings: bool(settings[place + "_sensor"] == "mqtt")


def needs_broker(settings: Settings) -> bool:
    return by_mqtt("indoor")(settings) or by_mqtt("outdoor")(settings) or has_mqtt_plug(settings)


def has_wifi(settings: Settings) -> bool:
    return bool(settings["wifi_ssid"])


_TOPIC = "In Zigbee2MQTT it is zigbee2mqtt/ and the device's name, such as zigbee2mqtt/Cellar"
ROLE = Question("role", "--role", "What it is for")
CHIP = Question("chip", "--chip", "Chip on the board")
SWITCH = Question(
    "fan_switch", "--switch", "What switches the fan", lambda s: s["role"] != "display"
)
PARTS = (
    Question("indoor_sensor", "--indoor", "Indoor sensor; ble is a Bluetooth thermometer"),
    Question("outdoor_sensor", "--outdoor", "Outdoor sensor", lambda s: s["role"] != "habitat"),
    Question("display", "--display", "OLED display; most 1.3 inch ones are sh1106"),
    SWITCH,
    Question("relay_pin", "--relay-pin", "GPIO of the relay", has_relay),
    Question(
        "relay_active_low",
        "--relay-active-low",
        "The relay closes when its input is low ('low level trigger')",
        has_relay,
    ),
    Question("ds3231", "--ds3231", "A DS3231 clock module is fitted", lambda s: not has_plug(s)),
)
PLUG_HOST = Question(
    "fan_plug_host",
    "--plug-host",
    "The plug's address, such as 192.168.1.50",
    has_http_plug,
    "Join the plug to your Wi-Fi; its app or your router then shows the address",
)
PLUG_PASSWORD = Question(
    "fan_plug_password", "--plug-password", "The plug's password", has_http_plug
)
DETAILS = (
    Question(
        "mqtt_indoor_topic", "--indoor-topic", "Indoor sensor's topic", by_mqtt("indoor"), _TOPIC
    ),
    Question(
        "mqtt_outdoor_topic",
        "--outdoor-topic",
        "Outdoor sensor's topic",
        by_mqtt("outdoor"),
        _TOPIC,
    ),
    PLUG_PASSWORD,
    Question("fan_plug_topic", "--plug-topic", "The plug's topic or prefix", has_mqtt_plug, _TOPIC),
    Question(
        "mqtt_host",
        "--mqtt-host",
        "Address of the MQTT broker",
        needs_broker,
        "It is that of the computer that runs Mosquitto, such as 192.168.1.5",
    ),
    Question(
        "altitude_m",
        "--altitude",
        "Height above the sea, such as 270m or 900ft",
        lambda s: s["role"] == "display",
    ),
    Question(
        "wifi_ssid",
        "--wifi-ssid",
        "Name of your 2.4 GHz Wi-Fi",
        hint="The board reaches the plug by Wi-Fi. Your phone's settings show its name",
        optional=lambda settings: not has_plug(settings),
    ),
    Question("wifi_password", "--wifi-password", "Its password", has_wifi),
    Question(
        "web_password",
        "--web-password",
        "Choose a password for the web page",
        has_wifi,
        "You pick the thermometers there, and each change takes a password of 8 characters or more",
        optional=lambda settings: not unpicked(settings),
    ),
)
# The computer tells these, so they have only flags.
_NEVER_ASKED = (
    Question("temperature_unit", "--units", "Show temperatures in"),
    Question("language", "--language", "Language of the display and the web page"),
)
ALL = (ROLE, CHIP, *PARTS, PLUG_HOST, *DETAILS, *_NEVER_ASKED)


def choices(field: Any) -> str:
    if field.kind != "choice":
        return ""
    return "|".join(ROLE_NAMES.values() if field.name == "role" else field.choices)


def prompt(question: Question, field: Any, settings: Settings) -> str:
    default = settings[field.name]
    if field.kind == "flag":
        return f"{question.text} (yes|no) [{'yes' if default else 'no'}]: "
    shown = ROLE_NAMES[default] if field.name == "role" else spell(field, default)
    offered = f" ({choices(field)})" if field.kind == "choice" else ""
    enter = "" if question.is_needed(settings) and not shown else f" [{shown or 'none'}]"
    return f"{question.text}{offered}{enter}: "
