"""The report sums up a replay, in hours."""

import math
from collections import Counter

from dewpilot.replay.engine import Replay
from dewpilot.replay.record import Record
from firmware.air import Air
from firmware.settings.values import Settings

CAVEAT = "A replay can't show how the room would have answered: its air stays as it was logged."

_NO_OUTDOOR = (
    "What a fan would have done depends on the outdoor air: name a log of it after this one.\n"
    "  open-meteo.com has past weather for any place, free: download its hourly temperature and\n"
    "  relative humidity as CSV. Weather stations' exports, such as the DWD's, work too."
)

_HELD_OFF = {
    "starting": "waiting for the first readings",
    "indoor_fault": "no trusted indoor reading",
    "outdoor_fault": "no trusted outdoor reading",
    "too_cold": "the room is at indoor_min_c ({indoor_min_c:g} °C) or below, and outside is colder",
    "outside_too_cold": "outside is below outdoor_min_c ({outdoor_min_c:g} °C)",
    "outside_too_warm": "outside is above outdoor_max_c ({outdoor_max_c:g} °C)",
    "quiet_hours": "quiet hours, {quiet_from} to {quiet_until}",
    "dry_enough": "the room is dry enough (target_rh is {target_rh:g} %)",
    "outside_wetter": "outside air is wetter",
    "gap_too_small": "outside is drier, but not by enough to be sure",
    "not_worth_cold": "airing would cool the room more than it dries it",
    "outside_warmer": "outside is warmer",
    "checking": "a pause, to see what the fan achieves",
    "compressor_run": "the dehumidifier finishes its shortest run",
    "min_pause": "the shortest pause between runs",
}
_WARNINGS = {
    "indoor": "the indoor humidity is suspect: it stays at the top, and is taken for 85 % at most",
    "outdoor": "the outdoor humidity is suspect: it stays at the top, and is taken for 100 %",
    "fan_no_effect": "the room does not answer the fan: check it and its duct [fan_no_effect]",
    "wrong_air": "the fan's air is damper than the sensors say: check the outdoor sensor, and "
    "where the fan draws its air [wrong_air]",
    "mist_no_effect": "misting would have left the air as it was [mist_no_effect]",
    "habitat_cold": "the terrarium is colder than habitat_min_c [habitat_cold]",
    "habitat_hot": "the terrarium is warmer than habitat_max_c [habitat_hot]",
    "sensors_disagree": "the sensors disagree: calibrate them [sensors_disagree]",
}
# These are the steps of the mould index of Hukka and Viitanen (1999).
_MOULD = (
    (0.1, "no growth"),
    (1, "no growth yet, but on the way"),
    (3, "growth under a microscope"),
)
_DAMP_RH = 80
_UNKNOWN = "unknown: a reading is missing, or not trusted"


class Report:
    """Call add() after each row. A row's state lasts until the next, unless a hole parts them."""

    def __init__(self, replay: Replay, settings: Settings) -> None:
        self.needs_outdoor = settings.role == "cellar" and settings.outdoor_sensor != "none"
        self.lacks_outdoor = False  # If it does, only the room is reported.
        self._replay, self._settings = replay, settings
        self._seconds: Counter[tuple[str, bool, str, bool]] = Counter()
        self._state = ("unknown", False, "starting", False)
        self._rows = self._now = self._holes_s = self._starts = 0
        self._peak_mould = 0.0
        self._warned_s: Counter[str] = Counter()
        self._record = Record(settings.target_rh)

    def add(self, inside: Air | None, outside: Air | None, logged_fan: float = math.nan) -> None:
        replay, controller = self._replay, self._replay.controller
        step, self._now = replay.now - self._now, replay.now
        if step > replay.age_limit_s:
            self._holes_s += step
        else:
            self._seconds[self._state] += step
            self._record.count(step, self._state[0] == "wetted")
        suspects = [sensor.place for sensor in (replay.indoor, replay.outdoor) if sensor.warning]
        for warning in (*suspects, *controller.warnings):
            self._warned_s[warning] += min(step, replay.age_limit_s)
        self._record.note(inside, logged_fan)
        effect = "unknown"
        # Air keeps its dew point as it takes on the room's temperature.
        if inside and outside and not replay.indoor.warning:
            gap = inside.dew_point - outside.dew_point
            effect = "dried" if gap > 0 else "wetted" if gap < 0 else "same"
        self._starts += controller.fan and not self._state[1]
        damp = inside is not None and inside.humidity >= _DAMP_RH
        self._state = (effect, controller.fan, controller.reason, damp)
        self._peak_mould = max(self._peak_mould, controller.mould_index)
        self._rows += 1

    def lines(self) -> list[str]:
        effects: Counter[str] = Counter()
        runs: Counter[str] = Counter()
        reasons: Counter[str] = Counter()
        damp_s = 0
        for (effect, fan, reason, damp), seconds in self._seconds.items():
            effects[effect] += seconds
            if fan:
                runs[effect] += seconds
            elif seconds:
                reasons[reason] += seconds
            damp_s += damp * seconds
        lines: list[str | None] = [
            "",
            f"Replayed {self._rows:,} rows over {self._now / 3600:,.1f} hours.",
        ]
        if self.needs_outdoor and not self.lacks_outdoor:
            lines += [
                self._line(effects["dried"], "airing would have dried the room"),
                self._line(effects["wetted"], "airing would have wetted it"),
                self._line(effects["same"], "airing would have changed nothing", always=False),
                self._line(effects["unknown"], _UNKNOWN, always=False),
            ]
        lines.append(self._line(self._holes_s, "unknown: the log has no rows", always=False))
        if not self.lacks_outdoor:
            lines.append(
                f"The fan would have started {self._starts:,} time{'s' * (self._starts != 1)}."
            )
            lines.append(self._line(runs.total(), "on"))
            lines.append(
                self._line(runs["wetted"], "of that, with wetter air outside", always=False)
            )
            for reason, seconds in reasons.most_common():
                words = _HELD_OFF.get(reason, reason.replace("_", " ")).format_map(
                    vars(self._settings)
                )
                lines.append(self._line(seconds, f"off: {words} [{reason}]"))
        lines += self._record.fan_lines(self._line, None if self.lacks_outdoor else runs.total())
        for warning, seconds in self._warned_s.items():
            lines.append(self._line(seconds, "warning: " + _WARNINGS.get(warning, warning)))
        risk = next((words for top, words in _MOULD if self._peak_mould < top), "visible growth")
        lines += [
            f"Mould risk: the index peaks at {self._peak_mould:.2f} of 6, {risk}.",
            f"  It starts from 0, for a wall {self._settings.cold_wall_k:g} K colder than the "
            "air (cold_wall_k), and takes weeks to rise.",
            self._line(damp_s, f"the room's air is at {_DAMP_RH} % or more"),
            *self._record.room_lines(self._line),
            _NO_OUTDOOR if self.lacks_outdoor else CAVEAT,
        ]
        return [line for line in lines if line is not None]

    def _line(self, seconds: int, words: str, always: bool = True) -> str | None:
        if not seconds and not always:
            return None
        return f"{seconds / 3600:9,.1f} h {100 * seconds / max(1, self._now):3.0f} %  {words}"
