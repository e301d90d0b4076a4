"""Offers the build with no wires, and checks that the board's memory holds what is chosen."""

import argparse

from dewpilot import prompts
from dewpilot.errors import UserError
from dewpilot.options import Settings, with_defaults
from dewpilot.setup import builds, pinout
from firmware.settings import fit, values
from firmware.settings.values import SettingsError

_OFFER = "Build it with no wires: two Bluetooth thermometers and a smart plug"
_ANSWERS: Settings = {"role": "cellar", "indoor_sensor": "ble", "outdoor_sensor": "ble"}
_SETTLED_BY = ("indoor_sensor", "outdoor_sensor", "relay_pin", "fan_switch")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--wireless", action="store_true", help=_OFFER)
    parser.add_argument(
        "--psram",
        action="store_true",
        help="The board has extra memory (PSRAM), as a WROVER or an S3 R2 or R8 does",
    )


def offer(answers: Settings) -> bool:
    """Ask, unless the flags have settled the build."""
    return not any(name in answers for name in _SETTLED_BY) and prompts.yes_or_no(_OFFER)


def choose(earlier: Settings, answers: Settings) -> None:
    """Fill in what follows from having no wires."""
    answers |= _ANSWERS | answers
    if not earlier:
        earlier |= {"chip": builds.CHIP, "display": "none"} | pinout.PROPOSED_PINS[builds.CHIP]
    if earlier.get("indoor_sensor") != "ble" and earlier.get("fan_switch") == "relay":
        del earlier["fan_switch"]  # It went with the wired sensors.
    earlier.setdefault("fan_switch", "shelly")


def check_fit(args: argparse.Namespace, chosen: Settings, stored: Settings) -> None:
    """Refuse a choice that the board's memory can't hold, unless the stored one was no better."""
    if args.psram:
        return
    try:
        fit.check(_as_settings(chosen), _as_settings(stored))
    except SettingsError as error:
        if with_defaults(chosen)["chip"] == "esp32c3":  # It can't have PSRAM.
            raise UserError(str(error)) from None
        args.psram = not args.yes and prompts.yes_or_no("The board has PSRAM (extra memory)")
        if not args.psram:
            raise UserError(f"{error}. If the board has PSRAM, add --psram") from None


def has_plug(settings: Settings) -> bool:
    return bool(settings["role"] != "display" and settings["fan_switch"] != "relay")


def print_notes(settings: Settings) -> None:
    if has_plug(settings) and not settings["wifi_ssid"]:
        print("The plug is reached by Wi-Fi, so the fan won't run until the board has that.")
    if unpicked(settings):
        print("Pick the thermometers once it runs: on its page, or with 'dewpilot doctor --pick'.")


def unpicked(settings: Settings) -> bool:
    """Return whether a place is to have a thermometer, and has none yet."""
    places = ["indoor"] if settings["role"] == "habitat" else ["indoor", "outdoor"]
    return any(
        settings[place + "_sensor"] == "ble" and not settings[place + "_ble_address"]
        for place in places
    )


def _as_settings(chosen: Settings) -> values.Settings:
    """Return them unchecked, as the interview may be only halfway."""
    settings = values.Settings()
    vars(settings).update(with_defaults(chosen))
    return settings
