"""Change a running station's settings."""

from . import schema, settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .schema.values import Settings
    from .station import Station

_RESTART_GROUPS = ("wiring", "network", "mqtt")


def apply(station: "Station", changes: "Settings") -> bool:
    """Check, store and apply. True if that takes a restart. Raises SettingsError or OSError."""
    chosen = dict(station.chosen)
    chosen.update(changes)
    settings.save(chosen)
    station.chosen = chosen
    changed = sorted(name for name in changes if changes[name] != station.settings[name])
    if changed:
        station.events.add("settings", "changed " + ", ".join(changed))  # values may be secret
    if station.restarting or _needs_restart(changed):
        station.restart()  # until then, the running parts keep the settings that built them
        return True
    for name in changed:
        station.settings[name] = changes[name]
    station.settings_changed()
    return False


def _needs_restart(changed: "list[str]") -> bool:
    return "role" in changed or any(
        field.name in changed for name in _RESTART_GROUPS for field in schema.group(name).FIELDS
    )
