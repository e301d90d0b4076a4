"""A Sensor turns raw readings into a trusted, corrected air, or says why there is none.

It touches no pin and no clock, so the board, `replay` and the benchmarks share it.
"""

from micropython import const

import humidity
from firmware.air import Air
from firmware.settings import catalogue

from . import trust
from .stuck import StuckDetector

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.settings.values import Place, Settings

CAUSES = (
    "starting",  # No two readings have agreed yet.
    "no_answer",
    "bus_stuck",
    "checksum",
    "not_ready",  # The chip answers, but has not measured.
    "wrong_chip",
    "bmp280",  # The chip was sold as a BME280, but has no humidity sensor.
    "impossible",
    "erratic",
    "frozen",
    "pinned",
    "stale",  # No usable reading has come.
    "probation",  # It gave false readings, and must give sound ones for a time.
    "not_picked",  # The settings name no thermometer.
    "no_radio",  # Bluetooth doesn't start, for lack of memory.
    "wrong_key",
    "no_driver",  # The code that reads this sensor doesn't load.
    "replayed",  # An encrypting thermometer's frames can't be told from a recording.
)

_LEAST_MAX_AGE_S = const(120)
_COLDEST_C = const(-60)
_HOTTEST_C = const(85)
_MOST_RH = const(105)  # A chip within its tolerance may overshoot in fog.
_LONGEST_SPIKE_WAIT_S = const(1800)
_ORDINARY_RH = const(46_000)  # A chip that reads 0 % is taken to have sunk from this or more.
_OFTEN_LIMIT_S = const(360)  # Readings last this long if samples are two minutes apart.


class Sensor:
    """Call offer() or fail() with each read. `now` is whole seconds on any steady clock.

    air          the trusted, corrected Air; None while there is a fault, and always for the wall
    temperature  the same, as °C alone
    credible     the Air for the rule: the one before a spike, or a cautious guess
    raw          the trusted (°C, %RH) before corrections
    fault        None, or one of CAUSES while there is no trusted reading
    warning      None, or "suspect"
    max_age_s    how long a reading lasts; None follows the sample interval
    radio        None, or the Thermometer that gives the readings
    topic_note   None, or how its MQTT topic fares: "ok", or what was wrong with the last message
    """

    radio: "Any" = None
    topic_note: "str | None" = None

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
        self.stuck = StuckDetector(outdoors=place == "outdoor")
        self._jumps = trust.JumpFilter()
        self._in_cellar = place != "outdoor" and settings.role == "cellar"
        self._spikes = trust.SpikeFilter()
        self._sound_at: int | None = None  # The last reading passed the jump filter then.
        self._jumped = True  # A reading has failed the jump filter since.
        self.replaced()
        self._settings = settings
        self.trusted_at: int | None = None  # Before the first reading, the wait began then.
        self._interval_s = 0
        self._cause = "stale"  # This becomes the fault if the reading expires.
        self._failed_at = 0
        self._cause_repeated = False

    def replaced(self) -> None:
        """Forget all that counts against the chip."""
        self.saturation: dict[str, int] | None = None  # See Saturation.state().
        self.probation = trust.Probation()
        self._sinking = trust.SinkingDetector()

    def offer(self, now: int, t: float, rh: "float | None", p: "float | None" = None) -> bool:
        """Judge a reading as the chip gave it, and return whether it is trusted."""
        if self.place == "wall":
            rh = 50  # Any steady value leaves only the temperature to judge.
        if rh is None or not (_COLDEST_C <= t <= _HOTTEST_C and 0 <= rh <= _MOST_RH):
            return self.fail(now, "impossible")
        if rh <= trust.LOW_RAIL_RH:
            return self.fail(now, "pinned")
        if p is not None and not 300 <= p <= 1100:
            p = None
        rh = min(rh, 100)
        if not self._jumps.accepts(now, t, rh, p, self._limit_s() // 3):
            self._jumped = True
            if self._jumps.erratic:
                return self.fail(now, "erratic")
            self.refresh(now)
            return False
        if self.place == "wall":
            self.temperature = t + self._settings.wall_offset_k
        elif not self._accept(now, t, rh, p):
            return False
        self.fault = None
        self.trusted_at = now
        self._interval_s = self._settings.sample_s
        self._cause = "stale"
        return True

    def fail(self, now: int, cause: str) -> bool:
        """Note a failed read, and return False. The last reading stands until it expires."""
        again = cause == self._cause
        self._cause_repeated = again and now != self._failed_at  # One bad read is no strike.
        self._cause, self._failed_at = cause, now
        if self.fault and again:  # Nor does one bad read change the fault.
            self._expire()
        self.refresh(now)
        return False

    def refresh(self, now: int) -> None:
        """Let the trusted reading expire if it is too old."""
        if self.trusted_at is None:
            self.trusted_at = now
        elif self.fault not in (None, "starting"):
            self._jumps.expire(now, self._limit_s())
        elif now - self.trusted_at >= self._limit_s():
            self._expire()

    @property
    def expires_at(self) -> "int | None":
        """Return the `now` at which the trusted reading expires, or None if there is none."""
        if self.fault or self.trusted_at is None:
            return None
        return self.trusted_at + self._limit_s()

    def _limit_s(self) -> int:
        if self.max_age_s:
            return self.max_age_s
        # A shorter interval must not cut short the reading that was taken under the longer one.
        interval_s: int = max(self._interval_s, self._settings.sample_s)
        return max(_LEAST_MAX_AGE_S, 3 * interval_s)

    def _expire(self) -> None:
        if self._cause_repeated and self._cause in ("erratic", "pinned"):
            fell_from = max(self._sinking.peak_rh, _ORDINARY_RH) if self._cause == "pinned" else 0
            self.probation.strike(fell_from)
        self.distrust(self._cause)

    def distrust(self, cause: str) -> None:
        """Drop the trusted reading at once, and make `cause` the fault."""
        self.air = self.credible = self.temperature = self.raw = None
        self.fault = self._cause = cause

    def _accept(self, now: int, t: float, rh: float, p: "float | None") -> bool:
        """Run the remaining checks on a reading that has passed the jump filter."""
        elapsed = 0 if self._sound_at is None else max(0, now - self._sound_at)
        may_wait = not (self._jumped or self.fault) and elapsed <= _LONGEST_SPIKE_WAIT_S
        self._sound_at, self._jumped = now, False
        milli_t, milli_rh = round(1000 * t), round(1000 * rh)
        before = 0 if self.probation.owed_s else self.stuck.rh.value
        cause = self._judge(elapsed, milli_t, milli_rh)
        self.warning = None
        try:
            credible = air = self._corrected(t, rh, p)
            if self.saturation or milli_rh >= trust.TOP_RH:
                from .saturation import Saturation

                often = self._limit_s() <= _OFTEN_LIMIT_S
                top = Saturation(self._in_cellar, self.saturation, before, often)
                top.watch(elapsed, milli_t, milli_rh)
                self.saturation = top.state()
                self.warning = "suspect" if top.suspect() else None
                credible = top.safe_side(air, self.place == "outdoor")
                if top.may_be_dew():
                    self.probation.strike(0)
                    cause = "pinned"
        except ValueError:  # The corrections led outside the formulas' range.
            return self.fail(now, "impossible")
        except ImportError:  # Take the chip for stuck. Outdoors, the top is the safe side anyway.
            if self._in_cellar and milli_rh >= trust.OFF_THE_TOP_RH:
                last_rh = (self.credible or air).humidity
                credible = air.assuming(min(last_rh, trust.CREDIBLE_RH / 1000))
        if cause:
            self.distrust(cause)
            return False
        self.air, self.temperature, self.raw = air, air.temperature, (t, rh)
        if not self._spikes.must_wait(milli_t, milli_rh, may_wait):
            self.credible = credible
        return True

    def _judge(self, elapsed: int, t: int, rh: int) -> "str | None":
        """Return the cause for which the reading is not believed, or None."""
        sinking, probation = self._sinking, self.probation
        if self.stuck.frozen(elapsed, t, rh):
            probation.strike(0)
            return "frozen"
        if (self._in_cellar or self.place == "outdoor") and sinking.sank(elapsed, t, rh):
            probation.strike(sinking.peak_rh)
            sinking.peak_rh = 0
            return "erratic"
        if self.fault in (None, "probation"):
            probation.serve(min(elapsed, self._limit_s()), rh)
        return "probation" if probation.owed_s else None

    def _corrected(self, t: float, rh: float, p: "float | None") -> Air:
        at, place = self._settings.at, self.place
        t, rh = t + at(place, "offset_k"), rh + at(place, "offset_rh")
        self_heating_k = at(place, "self_heating_k")
        if self_heating_k:  # The air holds the same vapour, but is cooler than the chip.
            chip_hpa = humidity.saturation_pressure(t)
            t -= self_heating_k
            rh *= chip_hpa / humidity.saturation_pressure(t)
        return Air(t, max(trust.LOW_RAIL_RH, min(rh, 100)), p)
