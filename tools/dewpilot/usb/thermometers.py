"""The Bluetooth thermometers that a board hears: the doctor lists them, and the owner picks."""

from collections.abc import Iterator
from typing import Any, Literal

from dewpilot import options, prompts
from dewpilot.errors import UserError
from dewpilot.options import Settings as Chosen
from dewpilot.usb import station, table
from dewpilot.usb.board import Board
from dewpilot.usb.findings import SENSOR_FAULTS, Finding, fail, note, ok
from firmware.settings import belongings, catalogue, schema
from firmware.settings.addresses import hex_digits
from firmware.settings.values import SettingsError

Place = Literal["indoor", "outdoor"]
Heard = dict[str, Any]

_PLACES: dict[Place, str] = {"indoor": "inside", "outdoor": "outside"}
_ROUND_S, _ROUNDS = 22, 3  # the slowest send once a minute
_WEAK_DBM, _LOW_PERCENT = -90, 15
_NONE_HEARD = (
    "Check the battery, and bring it nearer. Or its model is not read:\n"
    "docs/wireless.md lists those that are."
)


def examine(board: Board, chosen: Chosen, pick: bool) -> Iterator[Finding]:
    """With `pick`, it stores the owner's choice, and updates `chosen`."""
    wanted = _addresses(chosen)
    if not (wanted or pick):
        return
    unit = schema.complete(chosen).temperature_unit
    heard = _listen(board, [""] if pick else list(wanted.values()))
    if heard is None:
        yield fail("Bluetooth", *SENSOR_FAULTS["no_radio"])
        return
    listed = sorted(heard.values(), key=lambda each: -each["rssi"])
    lines = [f"{number}  {_described(each, unit)}" for number, each in enumerate(listed, 1)]
    yield ok("Bluetooth", f"thermometers in range: {len(listed)}", "\n".join(lines) or _NONE_HEARD)
    if pick and listed:
        _pick(board, chosen, listed)
    for place, address in _addresses(chosen).items():
        yield _judged(f"{place.title()} sensor", address, heard.get(address), unit)


def with_belongings(board: Board, chosen: Chosen, changes: Chosen) -> Chosen:
    """Return the changes, and with them the keys and corrections that move with a thermometer."""
    if not any(name.endswith(("_sensor", "_ble_address")) for name in changes):
        return changes
    changes, stored = dict(changes), board.read(belongings.PATH) or b""
    if (content := belongings.follow(schema.complete(chosen), changes, stored)) != stored:
        board.write(belongings.PATH, content)
    return changes


def _addresses(chosen: Chosen) -> dict[Place, str]:
    settings = schema.complete(chosen)
    return {
        place: hex_digits(settings.at(place, "ble_address"))
        for place in _PLACES
        if catalogue.fitted(settings, place) is catalogue.BROADCASTER
    }


def _listen(board: Board, addresses: list[str]) -> dict[str, Heard] | None:
    print("Listening for thermometers, for up to a minute...", flush=True)
    heard: dict[str, Heard] = {}
    for _ in range(_ROUNDS):
        if (found := board.service("find_thermometers", _ROUND_S)) is None:
            return None
        heard |= {hex_digits(each["address"]): each for each in found}
        if all(address in heard for address in addresses):
            break
    return heard


def _described(heard: Heard, unit: str) -> str:
    battery = "" if heard["battery_pct"] is None else f", battery {heard['battery_pct']} %"
    reading = "encrypted" if heard["locked"] else "no reading yet"
    if heard["temperature_c"] is not None:
        air = table.describe_air(heard["temperature_c"], heard["humidity_pct"], unit)
        reading = air.partition(" dew")[0]
    return f"{heard['make']} {heard['address']}: {reading}, {heard['rssi']} dBm{battery}"


def _judged(subject: str, address: str, heard: Heard | None, unit: str) -> Finding:
    if not address:
        return fail(subject, *SENSOR_FAULTS["not_picked"])
    if not heard:
        return fail(subject, "is not heard", "Check its battery, and bring it nearer.")
    text = _described(heard, unit)
    if heard["rssi"] <= _WEAK_DBM:
        return note(subject, text, "The signal is weak: move it or the board.")
    if heard["battery_pct"] is not None and heard["battery_pct"] <= _LOW_PERCENT:
        return note(subject, text, "Replace its battery.")
    return ok(subject, text, "'dewpilot log' shows whether its key fits." * heard["locked"])


def _pick(board: Board, chosen: Chosen, listed: list[Heard]) -> None:
    places = list(_PLACES)[: 1 if chosen.get("role") == "habitat" else 2]
    keys = belongings.keys(schema.complete(chosen), board.read(belongings.PATH) or b"")
    while True:
        try:
            typed = [line for place in places for line in _ask(place, listed, keys)]
            changes = options.parse_assignments(typed)
            schema.complete(chosen | changes, changes)
            break
        except SettingsError as error:
            print(f"  {error}")
    if changes:
        changes = with_belongings(board, chosen, changes)
        station.save_settings(board, chosen | changes)
        chosen |= changes


def _ask(place: Place, listed: list[Heard], keys: dict[str, str]) -> list[str]:
    """Return the assignments that the answer comes to."""
    numbers = {str(number): each for number, each in enumerate(listed, 1)}
    prompt = f"Which one hangs {_PLACES[place]} (1 to {len(listed)}) [no change]: "
    while (text := prompts.ask(prompt).strip()) not in numbers:
        if not text:
            return []
        print("  give a number from the list")
    heard = numbers[text]
    picked = [f"{place}_sensor=ble", f"{place}_ble_address={heard['address']}"]
    if not heard["locked"]:
        return [*picked, f"{place}_ble_key="]
    held = keys.get(hex_digits(heard["address"]))
    prompt = f"Its key, of 32 hex digits{' [the one that it had]' if held else ''}: "
    while True:
        if key := prompts.ask(prompt, secret=True).strip() or held:
            try:
                options.parse_assignments([f"{place}_ble_key={key}"])
                return [*picked, f"{place}_ble_key={key}"]
            except UserError as error:
                print(f"  {error}")
