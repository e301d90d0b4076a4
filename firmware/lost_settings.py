"""Tell the owner that the settings and their copy are both lost, without guessing at a relay."""

from . import schema, serial_line, settings, storage

_LINES = ("Fan off:", "settings lost.", "Run dewpilot setup", "and dewpilot deploy")


def report(error: Exception) -> None:
    print(serial_line.EVENT, "settings", f"lost: {error}; run dewpilot setup, then deploy")
    defaults = schema.complete({})
    sda, scl = defaults["sda_pin"], defaults["scl_pin"]
    try:
        record = (storage.read(settings.RELAY_PATH) or b"").decode().split()
        # Trying the display's usual pins is harmless only if no relay can be on them.
        if record[-1:] == ["end"] and str(sda) not in record and str(scl) not in record:
            from .display.screen import show_only
            from .sensing.bus import Bus

            show_only(defaults, Bus(0, sda, scl, 400_000, defaults["chip"]), _LINES)
    except (OSError, ValueError):  # the latter: the chip has no such pins
        pass
