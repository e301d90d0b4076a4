"""What may be asked over MQTT: the mode, the main limits, two buttons. Never wiring or secrets."""

from firmware import schema

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.schema.field import Field
    from firmware.station import Station

_TIMES = ("manual_min", "daily_airing_min", "quiet_from", "quiet_until")
_LIMITS = ("target_rh", "indoor_min_c", "outdoor_min_c", "outdoor_max_c")
SETTINGS = {  # by role; all are of the schema's "rule" group
    "cellar": ("rule", "margin_k", "gap_on_k", "min_run_min", "min_pause_min") + _LIMITS + _TIMES,
    "habitat": ("day_low", "day_high", "night_low", "night_high") + _TIMES,
    "display": (),
}

_LONGEST = 32  # bytes in a command


class Commands:
    def __init__(self, station: "Station") -> None:
        #: Why the last commands were not all obeyed, or None.
        self.refusal: str | None = None
        self._station = station
        self._settings = SETTINGS[station.settings["role"]]
        self._names = self._settings + ("acknowledge", "restart")
        if self._settings:
            self._names += ("mode",)
        self._waiting: dict[str, bytes | None] = {}
        self._unknown: str | None = None

    def take(self, name: str, payload: "bytes | None") -> None:
        """Keep the latest command of each name."""
        if name in self._names:
            self._waiting[name] = payload if payload and len(payload) <= _LONGEST else None
        else:
            self._unknown = f"there is no command called {name[:40]}"

    def obey(self) -> bool:
        """Act on what was taken. False if there was nothing."""
        waiting = self._waiting
        if not waiting and not self._unknown:
            return False
        self.refusal, self._unknown = self._unknown, None
        self._waiting = {}
        self._change_settings({name: waiting[name] for name in waiting if name in self._settings})
        if "mode" in waiting:  # after the settings, of which manual_min may be one
            self._set_mode(_text(waiting["mode"]).lower())
        for name in ("acknowledge", "restart"):
            if waiting.get(name) == b"PRESS":
                getattr(self._station, name)()
            elif name in waiting:
                self.refusal = name + " must be PRESS"
        return True

    def _set_mode(self, mode: str) -> None:
        if mode not in ("auto", "on", "off"):
            self.refusal = "mode must be one of auto, on, off"
        elif not mode == self._station.controller.mode == "auto":
            self._station.set_manual(mode)

    def _change_settings(self, payloads: "dict[str, bytes | None]") -> None:
        """Store them together, so that both ends of a band can move past each other."""
        if not payloads:
            return
        changes = {}
        for field in schema.group("rule").FIELDS:
            if field.name in payloads:
                value = _value(field, _text(payloads[field.name]))
                try:
                    field.check(value)
                except ValueError as error:
                    self.refusal = str(error)
                    continue
                if value != self._station.settings[field.name]:  # a repeat wears no flash
                    changes[field.name] = value
        try:
            if changes:
                self._station.change_settings(changes)
        except ValueError as error:
            self.refusal = str(error)
        except OSError:
            self.refusal = "the flash can't store the settings"


def _text(payload: "bytes | None") -> str:
    try:
        return payload.decode().strip() if payload else ""
    except ValueError:
        return ""


def _value(field: "Field", text: str) -> "Any":
    """A number is rounded, as 45 °F comes as 7.222222222222222. Other text is left to the check."""
    try:
        if field.kind == "int":
            return round(float(text))
        if field.kind == "float":
            return round(float(text), 1)
    except (ValueError, OverflowError):
        pass
    return text
