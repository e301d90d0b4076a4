"""One sensor as the rest of the firmware sees it: a trusted, corrected air, or the cause of none.

It touches no pin and no clock, so the board, `replay` and the benchmarks share it.
"""

from micropython import const

import humidity
from firmware.air import Air
from firmware.board.imports import temporary_imports
from firmware.settings import catalogue

from .stuck import Stillness
from .trust import LOW_RAIL_RH, TOP, Continuity, Probation, Sinking, Spikes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.settings.values import Place, Settings

CAUSES = (
    "starting",  # no two readings have agreed yet
    "no_answer",
    "bus_stuck",
    "checksum",
    "not_ready",  # the chip answers, but has not measured
    "wrong_chip",
    "bmp280",  # sold as a BME280, but has no humidity sensor
    "impossible",
    "erratic",
    "frozen",
    "pinned",
    "stale",  # nothing has been offered
    "probation",  # it has lied, and must read soundly for a time
    "not_picked",  # the settings name no thermometer
    "no_radio",  # Bluetooth doesn't start, for lack of memory
    "wrong_key",
)

_LEAST_MAX_AGE_S = const(120)
_COLDEST_C = const(-60)
_HOTTEST_C = const(85)
_MOST_RH = const(105)  # a chip within its tolerance may overshoot in fog
_LONGEST_SPIKE_WAIT_S = const(1800)
_ORDINARY_RH = const(46_000)  # thousandths, for a chip whose fall to the rail was not seen
_OFTEN_LIMIT_S = const(360)  # three samples of two minutes


class Sensor:
    """`now` is whole seconds on any steady clock.

    air          the trusted, corrected Air; None while there is a fault, and always for the wall
    temperature  the same, as °C alone
    credible     the Air for the rule: the one before a spike, or the safe side of a doubt
    raw          the trusted (°C, %RH) before corrections
    fault        None, or one of CAUSES while there is no trusted reading
    warning      None, or "suspect"
    max_age_s    how long a reading lasts; None follows the sample interval
    radio        None, or gives a thermometer's make, battery and signal
    """

    radio: "Callable[[], dict[str, Any]] | None" = None

    def __init__(
        self, place: "Place", settings: "Settings", max_age_s: "int | None" = None
    ) -> None:
        self.place = place
        self.kind = catalogue.WALL_PROBE
        if place != "wall":
            self.kind = catalogue.named(settings.at(place, "sensor"))
        self.max_age_s = max_age_s
        self.air: Air | None = None
        self.credible: Air | None = None
        self.temperature: float | None = None
        self.raw: tuple[float, float] | None = None
        self.fault: str | None = "starting"
        self.warning: str | None = None
        self.stillness = Stillness(outdoors=place == "outdoor")
        self._continuity = Continuity()
        self._in_cellar = place == "indoor" and settings.role == "cellar"
        self._spikes = Spikes()
        self._sound_at: int | None = None  # when the last reading passed the jump check
        self._jumped = True  # the one after that didn't
        self.replaced()
        self._settings = settings
        self._trusted_at: int | None = None  # before the first reading: when the wait began
        self._interval_s = 0
        self._cause = "stale"  # what will be blamed, should the reading run out
        self._failed_at = 0
        self._proven = False

    def replaced(self) -> None:
        """Hold nothing against it."""
        self.at_top: list[int] | None = None  # Saturation's memory
        self.probation = Probation()
        self._sinking = Sinking()

    def offer(self, now: int, t: float, rh: "float | None", p: "float | None" = None) -> bool:
        """Take a reading as the chip gave it. True if it is trusted."""
        if self.place == "wall":
            rh = 50  # any steady value, which leaves only the temperature to judge
        if rh is None or not (_COLDEST_C <= t <= _HOTTEST_C and 0 <= rh <= _MOST_RH):
            return self.fail(now, "impossible")
        if rh <= LOW_RAIL_RH:
            return self.fail(now, "pinned")
        if p is not None and not 300 <= p <= 1100:
            p = None
        rh = min(rh, 100)
        if not self._continuity.accepts(now, t, rh, p, self._limit_s() // 3):
            self._jumped = True
            if self._continuity.erratic:
                return self.fail(now, "erratic")
            self.refresh(now)
            return False
        if self.place == "wall":
            self.temperature = t + self._settings.wall_offset_k
        elif not self._take(now, t, rh, p):
            return False
        self.fault = None
        self._trusted_at = now
        self._interval_s = self._settings.sample_s
        self._cause = "stale"
        return True

    def fail(self, now: int, cause: str) -> bool:
        """Take a failed read: the last reading stands until it is too old. Always False."""
        again = cause == self._cause
        self._proven = again and now != self._failed_at  # one bad read is no lie
        self._cause, self._failed_at = cause, now
        if self.fault and again:  # nor does it change the blame
            self._run_out()
        self.refresh(now)
        return False

    def refresh(self, now: int) -> None:
        """Let time pass."""
        if self._trusted_at is None:
            self._trusted_at = now
        elif self.fault not in (None, "starting"):
            self._continuity.age(now, self._limit_s())
        elif now - self._trusted_at >= self._limit_s():
            self._run_out()

    @property
    def expires_at(self) -> "int | None":
        """The `now` from which the trusted reading is too old; None while there is none."""
        if self.fault or self._trusted_at is None:
            return None
        return self._trusted_at + self._limit_s()

    def _limit_s(self) -> int:
        if self.max_age_s:
            return self.max_age_s
        # A shorter interval must not cut short the reading that was taken under the longer one.
        interval_s: int = max(self._interval_s, self._settings.sample_s)
        return max(_LEAST_MAX_AGE_S, 3 * interval_s)

    def _run_out(self) -> None:
        if self._proven and self._cause in ("erratic", "pinned"):
            fell_from = max(self._sinking.high, _ORDINARY_RH) if self._cause == "pinned" else 0
            self.probation.strike(fell_from)
        self._distrust(self._cause)

    def _distrust(self, cause: str) -> None:
        self.air = self.credible = self.temperature = self.raw = None
        self.fault = self._cause = cause

    def _take(self, now: int, t: float, rh: float, p: "float | None") -> bool:
        """A reading that follows from the last."""
        elapsed = 0 if self._sound_at is None else max(0, now - self._sound_at)
        may_wait = not (self._jumped or self.fault) and elapsed <= _LONGEST_SPIKE_WAIT_S
        self._sound_at, self._jumped = now, False
        milli_t, milli_rh = round(1000 * t), round(1000 * rh)
        before = 0 if self.probation.owed_s else self.stillness.rh.value
        doubt = self._judge(elapsed, milli_t, milli_rh)
        self.warning = None
        saturation = None
        try:
            credible = air = self._corrected(t, rh, p)
            if self.at_top or milli_rh >= TOP:
                often = self._limit_s() <= _OFTEN_LIMIT_S
                with temporary_imports():
                    from .saturation import Saturation
                saturation = Saturation(self._in_cellar, self.at_top, before, often)
        except ValueError:  # corrected to beyond the formulas' range
            return self.fail(now, "impossible")
        except (OSError, MemoryError):  # outdoors, the top is the safe side as it is
            if self._in_cellar:
                return self.fail(now, "stale")
        if saturation:
            saturation.watch(elapsed, milli_t, milli_rh)
            self.at_top = saturation.memory()
            self.warning = "suspect" if saturation.suspect() else None
            credible = saturation.safe_side(air, self.place == "outdoor")
            if saturation.may_be_dew():
                self.probation.strike(0)
                doubt = "pinned"
        if doubt:
            self._distrust(doubt)
            return False
        self.air, self.temperature, self.raw = air, air.temperature, (t, rh)
        if not self._spikes.must_wait(milli_t, milli_rh, may_wait):
            self.credible = credible
        return True

    def _judge(self, elapsed: int, t: int, rh: int) -> "str | None":
        """Why the reading is not believed, if it isn't."""
        sinking, probation = self._sinking, self.probation
        if self.stillness.frozen(elapsed, t, rh):
            probation.strike(0)
            return "frozen"
        if (self._in_cellar or self.place == "outdoor") and sinking.sank(elapsed, t, rh):
            probation.strike(sinking.high)
            sinking.high = 0
            return "erratic"
        if self.fault in (None, "probation"):
            probation.serve(min(elapsed, self._limit_s()), rh)
        return "probation" if probation.owed_s else None

    def _corrected(self, t: float, rh: float, p: "float | None") -> Air:
        settings = self._settings
        if self.place == "indoor":
            t, rh = t + settings.indoor_offset_k, rh + settings.indoor_offset_rh
            self_heating_k = settings.indoor_self_heating_k
        else:
            t, rh = t + settings.outdoor_offset_k, rh + settings.outdoor_offset_rh
            self_heating_k = settings.outdoor_self_heating_k
        if self_heating_k:  # the same vapour, in air that is cooler than the chip
            chip_hpa = humidity.saturation_pressure(t)
            t -= self_heating_k
            rh *= chip_hpa / humidity.saturation_pressure(t)
        return Air(t, max(LOW_RAIL_RH, min(rh, 100)), p)
