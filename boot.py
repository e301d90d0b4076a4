"""Switch the relays off before anything else runs: their pins keep their level over a reset."""

import os

from machine import Pin

# The format's version, then a pin and its off level for each relay. settings/store.py writes it.
_RECORD = "relay.txt"
_DEFAULT_WIRING = [(26, 0)]


def _relays() -> "list[tuple[int, int]]":
    stored = os.listdir("/")
    if _RECORD not in stored:
        never_set_up = not any(name.startswith("settings") for name in stored)
        return _DEFAULT_WIRING if never_set_up else []
    with open("/" + _RECORD) as file:
        version, *numbers, end = file.read().split()
    pins, levels = numbers[::2], numbers[1::2]
    if (version, end) != ("v1", "end") or len(pins) != len(levels) or set(levels) - {"0", "1"}:
        raise ValueError("damaged")
    return [(int(pins[relay]), int(levels[relay])) for relay in range(len(pins))]


try:
    for _pin, _off in _relays():
        Pin(_pin, Pin.OUT, value=_off)  # sets the level first, so the relay doesn't click
except (OSError, ValueError) as error:  # an error that escaped would keep main.py from running
    print("boot: no pin is driven, because", _RECORD, "can't be read:", error)
del _relays  # what stays here takes heap for good
