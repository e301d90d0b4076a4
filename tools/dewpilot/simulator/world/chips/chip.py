"""What all sensor chips share: a sensing element in some air, a supply, and ways to go wrong."""

import math

from ..chance import Chance
from ..wires import I2CChip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..timeline import Timeline
    from ..wires import I2CBus, Wire

    Air = tuple[float, float, float]  # °C, %RH, hPa

_THERMAL_LAG_S = 10
_DRYING_K_S = 40  # the warmth, over time, that drives off a film of water


def crc8(data: bytes, register: int = 0xFF) -> int:
    """The datasheets' shift register for x^8 + x^5 + x^4 + 1, a bit at a time."""
    for byte in data:
        for position in range(7, -1, -1):
            feedback = (register >> 7) ^ (byte >> position & 1)
            register = (register << 1 & 0xFF) ^ (0x31 * feedback)
    return register


def counts(value: float, most: int) -> int:
    """What a converter gives: a whole number that stops at its rails."""
    return max(0, min(int(value + 0.5), most))


class SensorChip:
    """A test, or a fault, may set any of the public attributes."""

    NOISE = (0.02, 0.08)  # K and %RH, at most
    LINES = 1  # that attach() takes: data, then clock
    OWN_FAULTS: "tuple[str, ...]" = ()  # those of faults.sensors.NEEDS that it can have
    data: "Wire"

    def __init__(self, timeline: "Timeline", air: "Callable[[], Air]", seed: int = 0) -> None:
        self.air = air
        self.error_k = 0.0
        self.error_rh = 0.0
        self.plugged = True
        self.powered = True
        self.switched = False  # its supply is a pin
        self.hung = False  # silent until its supply is cut
        self.wet = False  # reads 100 % until it is heated
        self.damaged_frames = 0  # so many of the coming frames have a bit flipped
        self.lie: Callable[[Air], Air] | None = None  # changes what the element senses
        self.truthful_at_us = 0  # when it last sent an undamaged frame that was true to the air
        self.heatings = 0
        self._timeline = timeline
        self._chance = Chance(seed)
        self._sensed_the_air = False
        self._flipped = 0  # never the same bit twice running
        self._heater_k = 0.0
        self._warmth_k = 0.0
        self._warmth_at_us = 0
        self._dried_k_s = 0.0
        self.reset()

    def reset(self) -> None:
        """Go to the state after power-up."""

    @property
    def alive(self) -> bool:
        return self.plugged and self.powered and not self.hung

    def power_from(self, pin: "Wire") -> None:
        self.switched = True
        self.powered = bool(pin.level)
        pin.listeners.append(self.supply)

    def supply(self, level: int) -> None:
        self.powered = bool(level)
        self.restart()

    def restart(self) -> None:
        """The supply came, went or dipped."""
        self.hung = False
        self._sensed_the_air = False
        self._heat(0)
        self.reset()

    def _sense(self) -> "Air":
        t, rh, p = self.air()
        true = not (self.wet or self.lie)
        if self._heater_k or self._warmth_k:
            self._heat(self._heater_k)
            true = true and self._warmth_k < 0.3
            rh *= math.exp(-4283 * self._warmth_k / (243 + t) / (243 + t + self._warmth_k))
            t += self._warmth_k
        self._sensed_the_air = true
        noise = self._chance.between
        t += self.error_k + self.NOISE[0] * noise(-1, 1)
        rh = 104 if self.wet else rh + self.error_rh + self.NOISE[1] * noise(-1, 1)
        return self.lie((t, rh, p)) if self.lie else (t, rh, p)

    def _heat(self, final_k: float) -> None:
        """Set the warmth that the heater would reach in the end; 0 switches it off."""
        now_us = self._timeline.now_us
        elapsed_s = (now_us - self._warmth_at_us) / 1e6
        fading = math.exp(-elapsed_s / _THERMAL_LAG_S)
        self._warmth_k = self._heater_k + (self._warmth_k - self._heater_k) * fading
        if self._warmth_k < 0.001:
            self._warmth_k = 0.0
        self._dried_k_s += self._heater_k * elapsed_s
        if self._dried_k_s >= _DRYING_K_S:
            self.wet = False
            self._dried_k_s = 0.0
        self.heatings += final_k > self._heater_k
        self._heater_k = final_k
        self._warmth_at_us = now_us

    def _send(self, frame: bytes) -> bytes:
        """A frame of measured values, as it arrives at the other end of the cable."""
        if self.damaged_frames:
            self.damaged_frames -= 1
            bits = 8 * len(frame)
            self._flipped = bit = (self._flipped + 1 + self._chance.below(bits - 1)) % bits
            damaged = bytearray(frame)
            damaged[bit // 8] ^= 1 << bit % 8
            return bytes(damaged)
        if self._sensed_the_air:
            self.truthful_at_us = self._timeline.now_us
        return frame


class I2CSensorChip(SensorChip, I2CChip):
    OWN_FAULTS: "tuple[str, ...]" = ("bus-stuck",)

    def attach(self, bus: "I2CBus") -> None:
        self.data = bus.sda
        self.clock = bus.scl
        self._clocks_owed = 0
        bus.chips.append(self)
        bus.scl.listeners.append(self._clocked)

    def power_from(self, pin: "Wire") -> None:
        super().power_from(pin)
        pin.lifted = True  # the bus's pull-ups feed it through the chip

    def lose_its_place(self) -> None:
        """A spike on SCL leaves it part-way through a byte of zeros, with SDA low."""
        self._clocks_owed = 1 + self._chance.below(9)
        self.data.pull_low(self, True)

    def restart(self) -> None:
        super().restart()
        self._clocks_owed = 0
        self.data.pull_low(self, False)

    def _clocked(self, level: int) -> None:
        if self._clocks_owed and not level:
            self._clocks_owed -= 1
            self.data.pull_low(self, self._clocks_owed > 0)

    def write(self, data: bytes) -> bool:
        return self.alive and self._take(data)

    def read(self, count: int) -> "bytes | None":
        return self._give(count) if self.alive else None

    def _take(self, data: bytes) -> bool:
        raise NotImplementedError

    def _give(self, count: int) -> "bytes | None":
        raise NotImplementedError
