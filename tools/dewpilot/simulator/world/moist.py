"""The physics that the rooms share: vapour, mixing in an air space, and mould."""

from math import exp, log

LATENT_J_KG = 2.46e6  # at 15 °C
AIR_KG_M3 = 1.2
AIR_J_M3_K = AIR_KG_M3 * 1010
VAPOUR_KG_M3 = AIR_KG_M3 * 0.622  # per unit of the vapour's share of the pressure


def saturation_pa(t: float) -> float:
    return 611.2 * exp(17.62 * t / (243.12 + t))


def relax(value: float, goal: float, time_constants: float) -> "tuple[float, float]":
    """The mean and the end of an exponential approach: exact, so stable at any step."""
    covered = (goal - value) * (1 - exp(-time_constants))
    return goal - covered / time_constants, value + covered


class MouldIndex:
    """VTT's model (Hukka and Viitanen 1999; Ojanen et al. 2010), class "sensitive"."""

    def __init__(self) -> None:
        self.value = self.peak = 0.0
        self._dry_h = 0.0

    def advance(self, hours: float, t: float, rh: float) -> None:
        critical = max(80, 100 - 3.13 * t + 0.160 * t * t - 0.00267 * t * t * t)
        if t > 0 and rh > critical:
            self._dry_h = 0.0
            x = (rh - critical) / (100 - critical)
            k1 = 0.578 if self.value < 1 else 0.386
            k2 = max(0, 1 - exp(2.3 * (self.value - (0.3 + 6 * x - x * x))))
            self.value += hours * k1 * k2 / 168 * exp(0.68 * log(t) + 13.9 * log(rh) - 66.02)
            self.peak = max(self.peak, self.value)
        else:
            self._dry_h += hours
            rate = 0.00133 if self._dry_h <= 6 else 0.00067 if self._dry_h > 24 else 0
            self.value = max(0.0, self.value - 0.25 * rate * hours)
