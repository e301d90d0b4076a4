"""The build with no wires: its offer, and which boards hold it."""

import argparse

from dewpilot.errors import UserError
from dewpilot.options import Settings, fields_by_name
from dewpilot.setup import pinout
from dewpilot.usb import prompts

_OFFER = "Build it with no wires: two Bluetooth thermometers and a smart plug"
_ANSWERS: Settings = {"role": "cellar", "indoor_sensor": "ble", "outdoor_sensor": "ble"}
_DEFAULTS: Settings = {"chip": "esp32s3", "fan_switch": "shelly", "display": "none"}
_SETTLED_BY = (*_ANSWERS, "relay_pin", "fan_switch")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--wireless", action="store_true", help=_OFFER)
    parser.add_argument("--psram", action="store_true", help="The classic ESP32 has PSRAM")


def offer(args: argparse.Namespace, earlier: Settings, answers: Settings) -> None:
    """Ask, unless a file or the flags have settled the build; and fill in what follows."""
    settled = args.yes or earlier or any(name in answers for name in _SETTLED_BY)
    if args.wireless or (not settled and _yes(_OFFER)):
        answers |= _ANSWERS | answers
        if earlier:
            answers.setdefault("fan_switch", earlier.get("fan_switch", _DEFAULTS["fan_switch"]))
        else:
            earlier |= _DEFAULTS | pinout.PROPOSED_PINS[_DEFAULTS["chip"]]


def check_fit(args: argparse.Namespace, chosen: Settings) -> None:
    """Refuse both radios on a board that has no memory for them."""
    settings = _with_defaults(chosen)
    wifi = settings["wifi_ssid"] or has_plug(settings)
    if not (wifi and _thermometers(settings)) or settings["chip"] == "esp32s3":
        return
    if settings["chip"] == "esp32":
        args.psram |= getattr(args, "variant", None) == "SPIRAM"
        args.psram = args.psram or (not args.yes and _yes("The board has PSRAM, as a WROVER does"))
        if args.psram:
            return
    raise UserError(
        f"Bluetooth and Wi-Fi don't fit together in a plain {pinout.CHIP_NAMES[settings['chip']]}: "
        "take an ESP32-S3 (--chip esp32s3) or an ESP32 with PSRAM (--psram); this board holds "
        "thermometers with a relay and no Wi-Fi, or a plug with wired sensors"
    )


def has_plug(settings: Settings) -> bool:
    return bool(settings["role"] != "display" and settings["fan_switch"] != "relay")


def print_notes(args: argparse.Namespace, settings: Settings) -> None:
    if has_plug(settings) and not settings["wifi_ssid"]:
        print("The plug is reached by Wi-Fi, so the fan won't run until the board has that.")
    if not all(settings[place + "_ble_address"] for place in _thermometers(settings)):
        print("Pick the thermometers once it runs: on its page, or with 'dewpilot doctor --pick'.")
    if args.psram and settings["chip"] == "esp32" and not getattr(args, "variant", None):
        print("Only one build of MicroPython uses the PSRAM: install with --variant SPIRAM.")


def _thermometers(settings: Settings) -> list[str]:
    places = ["indoor"] if settings["role"] == "habitat" else ["indoor", "outdoor"]
    return [place for place in places if settings[place + "_sensor"] == "ble"]


def _with_defaults(chosen: Settings) -> Settings:
    return {name: field.default for name, field in fields_by_name().items()} | chosen


def _yes(question: str) -> bool:
    while True:
        text = prompts.ask(f"{question} (yes|no) [no]: ").strip().lower()
        if text in ("", "n", "no", "y", "yes"):
            return text.startswith("y")
        print("  answer yes or no")
