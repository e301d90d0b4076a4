"""Many rooms at once: every quantity is an array with one value for each candidate.

A wall is a surface with four stores side by side, each with a time constant of its own, for heat
and for water. Together they can stand in for any thickness and material. Steps are implicit, so
they are stable at any length.
"""

from dataclasses import dataclass

import numpy as np

from dewpilot.logs.read.units import Values

from .climate import YEAR_H, Climate, saturation_pa

UNKNOWNS = 33
AIR_J_M3_K = 1212
VAPOUR_KG_M3_PA = 7.5e-6  # at 15 °C
HOUR_S = 3600
SENSOR_DOUBT_RH = 2.3

_LATENT_J_KG = 2.46e6
_HEIGHT_M = 2.3
_STORES_S = HOUR_S * np.array([[3.0], [24], [8 * 24], [64 * 24]])
_STORES_AT_PA = 1600  # water's time constants hold at this saturation pressure
_USUAL_DRAUGHT_K = 6
_SETTLING_STEPS, _SETTLING_H = 120, 48


@dataclass(frozen=True)
class Site:
    """What is known before the fit. `flow_doubt` is the factor by which the flow may be off."""

    climate: Climate
    volume_m3: float
    fan_m3_h: float
    flow_doubt: float


class Traits:
    """What a log doesn't state: the prior, from the ranges of building physics.

    Each column of `scores` is one room, as UNKNOWNS standard normal numbers.
    """

    def __init__(self, scores: Values, site: Site) -> None:
        rows = iter(scores)

        def about(mean: float, deviation: float) -> Values:
            return np.asarray(mean + deviation * next(rows))

        def times(median: float, factor: float) -> Values:
            return np.asarray(median * factor ** next(rows))

        floor_m2 = site.volume_m3 / _HEIGHT_M
        wall_m2 = floor_m2 + 5.2 * _HEIGHT_M * floor_m2**0.5
        guess = 2.0 if site.climate.is_guess else 1.0

        self.leak_m3_s = times(0.25, 1.9) * site.volume_m3 / HOUR_S
        self.draught_per_k = times(0.03, 3.5)  # leaks grow with the difference in temperature
        self.flow_share = times(1, site.flow_doubt)

        self.outer_w_k = wall_m2 * times(0.015, 3.5)  # windows, and walls above the ground
        self.ceiling_w_k = floor_m2 * times(0.7, 1.8)
        self.house_c = about(21, 1.8)
        self.house_swing = about(0.2, 0.12)  # of the seasons'
        self.film_w_k = wall_m2 * times(5, 1.35)
        self.heat_w_k = wall_m2 * times(1, 1.4) * np.array([times(g, 1.9) for g in (8, 4, 1, 0.1)])
        self.ground_w_k = wall_m2 * times(0.6, 1.8)
        self.ground_warmer_k = about(1, 1.2 * guess)
        self.depth = times(0.6, 1.5)

        usual = (3e-9, 8e-10, 5e-10, 1.5e-10)
        self.water_kg_s_pa = wall_m2 * times(1, 1.9) * np.array([times(g, 2) for g in usual])
        self.ground_kg_s_pa = wall_m2 * times(2.5e-10, 3.5)
        self.rising_share = 1 / (1 + times(6, 4))  # of the ground's water, as warm as the wall
        self.source_kg_s = site.volume_m3 * times(1e-3, 4) / (24 * HOUR_S)  # laundry, plants

        # The weather before the log was not the typical year's.
        fading = np.array([[1], [1], [0.3], [0]])
        self.start_k = about(0, 0.6 * guess) + fading * about(0, 0.5)
        self.start_wet = about(0, 0.035 * guess) + fading * about(0, 0.04)

        self.indoor_error_k, self.indoor_error_rh = about(0, 0.3), about(0, SENSOR_DOUBT_RH)
        self.outdoor_error_k, self.outdoor_error_rh = about(0, 0.35), about(0, SENSOR_DOUBT_RH)
        self.lag_s = times(900, 2.2)


class Rooms:
    """After each step(), read `t` (°C), `pa` (of vapour) and `rh`."""

    def __init__(self, traits: Traits, site: Site, hour: int, step_h: int = 1) -> None:
        """The rooms at that hour of the year, after eight months with no fan."""
        self.traits, self._site = traits, site
        climate = site.climate
        self._hour = hour - _SETTLING_STEPS * _SETTLING_H
        self._set_step(_SETTLING_H)
        self._follow_seasons()
        self.t = self._ground_c + 2
        self.pa = 0.75 * saturation_pa(self.t)
        self._stores_c = np.tile(self.t, (len(_STORES_S), 1))
        self._stores_wet = np.full_like(self._stores_c, 0.75)
        self._latent_w = np.zeros_like(self.t)
        hours = np.arange(self._hour, hour).reshape(-1, _SETTLING_H) % YEAR_H
        for t_out, pa_out in zip(climate.t[hours].mean(1), climate.pa[hours].mean(1), strict=True):
            self.step(t_out, pa_out, 0.0)
        self._set_step(step_h)

    @property
    def rh(self) -> Values:
        return 100 * self.pa / saturation_pa(self.t)

    def leave_the_typical_year(self) -> None:
        self.t = self.t + self.traits.start_k[0]
        self._stores_c += self.traits.start_k
        self._stores_wet += self.traits.start_wet

    def _set_step(self, hours: int) -> None:
        traits, seconds = self.traits, hours * HOUR_S
        self._step_h = hours
        self._air_m3_s = self._site.volume_m3 / seconds
        self._pace = seconds / _STORES_S
        self._stores_w_k = traits.heat_w_k / (1 + self._pace)
        self._behind_w_k = self._stores_w_k.sum(0) + traits.ground_w_k
        self._film_share = traits.film_w_k / (traits.film_w_k + self._behind_w_k)
        self._wall_w_k = self._film_share * self._behind_w_k
        self._steady_w_k = AIR_J_M3_K * self._air_m3_s + traits.ceiling_w_k + self._wall_w_k
        self._heat_pace = self._pace / (1 + self._pace)
        self._water_pace = self._pace / _STORES_AT_PA
        self._still_m3_s = traits.leak_m3_s / np.sqrt(1 + _USUAL_DRAUGHT_K * traits.draught_per_k)
        self._seasons_due = self._hour

    def _follow_seasons(self) -> None:
        traits, climate = self.traits, self._site.climate
        self._seasons_due = self._hour + 6
        hour = self._hour + self._step_h / 2
        self._ground_c = climate.mean_c + traits.ground_warmer_k
        self._ground_c += climate.swing_k(hour, traits.depth)
        self._ground_w = traits.ground_w_k * self._ground_c
        self._ground_pa = (1 - traits.rising_share) * saturation_pa(self._ground_c)
        house_c = traits.house_c + traits.house_swing * climate.swing_k(hour)
        self._house_w = traits.ceiling_w_k * house_c

    def step(self, t_out: Values | float, pa_out: Values | float, fan_m3_h: Values | float) -> None:
        if self._hour >= self._seasons_due:
            self._follow_seasons()
        self._hour += self._step_h
        traits = self.traits
        flow_m3_s = self._still_m3_s * np.sqrt(1 + traits.draught_per_k * np.abs(self.t - t_out))
        flow_m3_s += fan_m3_h / HOUR_S * traits.flow_share
        self._move_water(pa_out, flow_m3_s, self._move_heat(t_out, flow_m3_s))

    def _move_heat(self, t_out: Values | float, flow_m3_s: Values) -> Values:
        """Returns the wall's °C."""
        outdoor_w_k = AIR_J_M3_K * flow_m3_s + self.traits.outer_w_k
        behind_w = (self._stores_w_k * self._stores_c).sum(0) + self._ground_w + self._latent_w
        behind_c = behind_w / self._behind_w_k
        pull = AIR_J_M3_K * self._air_m3_s * self.t + outdoor_w_k * t_out + self._house_w
        self.t = (pull + self._wall_w_k * behind_c) / (self._steady_w_k + outdoor_w_k)
        wall_c: Values = behind_c + self._film_share * (self.t - behind_c)
        self._stores_c += self._heat_pace * (wall_c - self._stores_c)
        return wall_c

    def _move_water(self, pa_out: Values | float, flow_m3_s: Values, wall_c: Values) -> None:
        """Conductances are in kg/(s Pa)."""
        traits = self.traits
        wall_pa = saturation_pa(wall_c)
        left = 1 / (1 + self._water_pace * wall_pa)
        stores, stores_pa = traits.water_kg_s_pa * left, self._stores_wet * wall_pa
        to_walls, from_walls = stores.sum(0), (stores * stores_pa).sum(0)
        air, outdoor = VAPOUR_KG_M3_PA * self._air_m3_s, VAPOUR_KG_M3_PA * flow_m3_s
        ground_pa = self._ground_pa + traits.rising_share * wall_pa
        pull = air * self.pa + outdoor * pa_out + traits.ground_kg_s_pa * ground_pa
        total = air + outdoor + traits.ground_kg_s_pa + to_walls
        self.pa = np.minimum((pull + from_walls + traits.source_kg_s) / total, wall_pa)  # or dew
        self._stores_wet += self._water_pace * left * (self.pa - stores_pa)
        self._latent_w = _LATENT_J_KG * (to_walls * self.pa - from_walls)
