"""This computer's language and units, in the board's terms."""

import locale
import time

from dewpilot.options import Settings
from dewpilot.setup import zone

_US: Settings = {
    "temperature_unit": "F",
    "pressure_unit": "inHg",
    "clock_format": "12h",
    "currency": "USD",
}
_US_OFFSETS_MIN = range(-600, -239)  # Hawaii to Puerto Rico


def of_computer() -> Settings:
    """Return what differs from the defaults. Windows names a locale as German_Germany."""
    name = (locale.getlocale()[0] or "").lower()
    found: Settings = {"language": "de"} if name.startswith(("de_", "german")) else {}
    # Computers all over the world are set to US English, so the clock must agree.
    offset_min = zone.of_computer(int(time.time()))[0]["utc_offset_min"]
    if name.endswith(("_us", "_united states")) and offset_min in _US_OFFSETS_MIN:
        found |= _US
    return found
