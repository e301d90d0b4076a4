"""A cellar's heat and water: air, two layers of wall, the ground, and the coldest corner."""

from math import ceil, cos, exp, pi, sin

from .designs import CELLARS, Design
from .moist import AIR_J_M3_K, LATENT_J_KG, VAPOUR_KG_M3, MouldIndex, relax, saturation_pa

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

__all__ = ("CELLARS", "Cellar", "Design")

YEAR_H = 8760
_LONGEST_STEP_S = 900
_SLOW_STEP_S = 600  # the ground and the mould move this often
_DAMPING_DEPTH_M = 2.5
_SOIL_WARMER_K = 1.0  # than the air's mean: sun, snow and the house above
_CORNER_J_K = 0.3e6
_CORNER_KG_S_PA = 2e-8
_CORNER_FILM_KG = 0.1  # more dew than this runs off
_LAUNDRY_DRIES_S = 4 * 3600


class Ground:
    """The year's wave of the air, fainter and later with depth (Kusuda and Achenbach 1965)."""

    def __init__(self, hours: "Sequence[Sequence[float]]", first_hour: int) -> None:
        count = min(len(hours), YEAR_H)
        self._mean = sum(hours[i][0] for i in range(count)) / count
        self._cos = self._sin = 0.0
        if count > 0.9 * YEAR_H:  # a shorter record does not show the wave
            for i in range(count):
                angle = 2 * pi * (first_hour + i) / YEAR_H
                self._cos += 2 * (hours[i][0] - self._mean) * cos(angle) / count
                self._sin += 2 * (hours[i][0] - self._mean) * sin(angle) / count

    def temperature(self, second_of_year: float, depth_m: float) -> float:
        late = depth_m / _DAMPING_DEPTH_M
        angle = 2 * pi * second_of_year / (3600 * YEAR_H) - late
        wave = self._cos * cos(angle) + self._sin * sin(angle)
        return self._mean + _SOIL_WARMER_K + wave * exp(-late)


class Cellar:
    """Read temperature, humidity, wall_c (the coldest corner), mould_index and the totals.

    hours: the weather as (°C, %RH, hPa), which begins at first_hour of the year.
    """

    def __init__(
        self, design: Design, hours: "Sequence[Sequence[float]]", first_hour: int = 0
    ) -> None:
        self.design = design
        self.extra_leak_per_h = 0.0  # an open window
        self.fan_share = 1.0  # of its flow: 0 is a dead fan
        self._hours, self._first_hour = hours, first_hour
        self._ground = Ground(hours, first_hour)
        self._age_s = self._slow_s = self._laundry_kg = self._dew_kg = 0.0
        self._follow_seasons(3600 * first_hour)
        self.temperature = self.wall_c = self._skin_c = self._core_c = self._ground_c + 1
        self._skin_wet = self._core_wet = 0.75
        self._pressure_pa = 100 * hours[0][2]
        self._vapour = 0.75 * saturation_pa(self.temperature) / self._pressure_pa
        self.humidity = self.wall_rh = 75.0
        self.reset_totals()

    def reset_totals(self) -> None:
        """Count from now, on clean walls."""
        self.mould = MouldIndex()
        self.litres_out = self.litres_in = self.heat_lost_kwh = 0.0
        self.lowest_c = self.temperature
        self._water_kg, self._energy_j = self._stored()  # these follow what crosses the boundary

    @property
    def mould_index(self) -> float:
        return self.mould.value

    def settle(self, second_of_year: float, days: int = 180) -> None:
        """Live through the days before that moment with no fan; the weather repeats."""
        for i in range(-days * 86400 // _LONGEST_STEP_S, 0):
            second = second_of_year + i * _LONGEST_STEP_S
            hour = int(second // 3600 - self._first_hour) % YEAR_H
            t, rh, p = self._hours[hour % len(self._hours)]
            self.step(_LONGEST_STEP_S, second, t, rh, p, False)
        self.reset_totals()

    def imbalance(self) -> "tuple[float, float]":
        """The litres and kWh by which the stores differ from all that came and went."""
        water_kg, energy_j = self._stored()
        return water_kg - self._water_kg, (energy_j - self._energy_j) / 3.6e6

    def _stored(self) -> "tuple[float, float]":
        d = self.design
        vapour_kg = VAPOUR_KG_M3 * d.volume_m3 * self._vapour
        walls_kg = d.wall_m2 * (d.skin_kg * self._skin_wet + d.core_kg * self._core_wet)
        heat_j = AIR_J_M3_K * d.volume_m3 * self.temperature + _CORNER_J_K * self.wall_c
        heat_j += d.wall_m2 * (d.skin_j_k * self._skin_c + d.core_j_k * self._core_c)
        water_kg = vapour_kg + walls_kg + self._dew_kg + self._laundry_kg
        return water_kg, heat_j + LATENT_J_KG * vapour_kg

    def _follow_seasons(self, second_of_year: float) -> None:
        d, ground = self.design, self._ground
        self._ground_c = ground.temperature(second_of_year, d.depth_m)
        self._ground_pa = saturation_pa(self._ground_c)
        self._corner_ground_c = ground.temperature(second_of_year, d.corner_depth_m)
        self._house_c = max(
            d.house_c, min(d.house_c + 5, ground.temperature(second_of_year, 0) + 3)
        )

    def step(
        self,
        dt_s: float,
        second_of_year: float,
        t_out: float,
        rh_out: float,
        p_hpa: float,
        fan: bool,
        second: bool = False,
    ) -> None:
        """Let dt_s pass in this weather. `second`: a dehumidifier runs."""
        if dt_s <= 0:
            return
        parts = ceil(dt_s / _LONGEST_STEP_S)
        self._pressure_pa = 100 * p_hpa
        outside_pa = rh_out / 100 * saturation_pa(t_out)
        fan_m3_s = self.design.fan_per_h * self.fan_share * self.design.volume_m3 / 3600 * fan
        for _ in range(parts):
            self._move_water(dt_s / parts, outside_pa, fan_m3_s, second)
            self._move_heat(dt_s / parts, t_out, fan_m3_s)
        room_pa = self._vapour * self._pressure_pa
        self.humidity = min(100.0, 100 * room_pa / saturation_pa(self.temperature))
        self._slow_s += dt_s
        if self._slow_s >= _SLOW_STEP_S:
            self._step_slowly(second_of_year, room_pa)

    def _step_slowly(self, second_of_year: float, room_pa: float) -> None:
        elapsed, self._slow_s = self._slow_s, 0.0
        self._follow_seasons(second_of_year)
        self.lowest_c = min(self.lowest_c, self.temperature)
        wall_rh = 100 * room_pa / saturation_pa(self.wall_c)
        self.wall_rh = 100.0 if self._dew_kg > 1e-9 else min(100.0, wall_rh)
        self.mould.advance(elapsed / 3600, self.wall_c, self.wall_rh)
        self._age_s += elapsed
        if self._age_s >= 3600 * self.design.laundry_every_h:
            self._age_s = 0.0
            self._laundry_kg += self.design.laundry_kg
            self._water_kg += self.design.laundry_kg

    def _move_water(self, dt: float, outside_pa: float, fan_m3_s: float, drying: bool) -> None:
        """Conductances are in kg/(s Pa). The heat that each change of phase takes is booked too."""
        d, pressure = self.design, self._pressure_pa
        kg_m3_pa = VAPOUR_KG_M3 / pressure
        room_pa = self._vapour * pressure
        leak = kg_m3_pa * d.volume_m3 * (d.leak_per_h + self.extra_leak_per_h) / 3600
        fan = kg_m3_pa * fan_m3_s
        fan_pa = outside_pa + d.house_adds_pa * d.fan_house_share
        film, ground = d.film_kg_s_pa * d.wall_m2, d.ground_kg_s_pa * d.wall_m2
        skin_pa = self._skin_wet * saturation_pa(self._skin_c)

        dew = _CORNER_KG_S_PA * (room_pa - saturation_pa(self.wall_c)) * dt
        dew = max(dew, -self._dew_kg)
        laundry = self._laundry_kg * dt / _LAUNDRY_DRIES_S * (100 - self.humidity) / 30
        caught = self._dehumidified_kg_s() * dt if drying else 0.0

        total = leak + fan + film + ground
        pull = leak * outside_pa + fan * fan_pa + film * skin_pa + ground * self._ground_pa
        goal = (pull + (laundry - dew - caught) / dt) / total
        mean_pa, end_pa = relax(room_pa, goal, total * dt / (kg_m3_pa * d.volume_m3))
        self._vapour = end_pa / pressure

        to_skin = film * (mean_pa - skin_pa) * dt
        core_pa = self._core_wet * saturation_pa(self._core_c)
        to_core = d.core_kg_s_pa * d.wall_m2 * (skin_pa - core_pa) * dt
        self._skin_wet += (to_skin - to_core) / (d.skin_kg * d.wall_m2)
        self._core_wet += to_core / (d.core_kg * d.wall_m2)
        self._laundry_kg -= laundry
        run_off = max(0.0, self._dew_kg + dew - _CORNER_FILM_KG)
        self._dew_kg += dew - run_off

        self._skin_c += LATENT_J_KG * (to_skin - to_core - laundry) / (d.skin_j_k * d.wall_m2)
        self._core_c += LATENT_J_KG * to_core / (d.core_j_k * d.wall_m2)
        self.wall_c += LATENT_J_KG * dew / _CORNER_J_K
        self._machine_w = (d.dehumidifier_w + LATENT_J_KG * caught / dt) if drying else 0.0

        by_fan = fan * (fan_pa - mean_pa) * dt
        entered = (
            by_fan + (leak * (outside_pa - mean_pa) + ground * (self._ground_pa - mean_pa)) * dt
        )
        self._water_kg += entered - caught - run_off
        self._energy_j += LATENT_J_KG * entered + d.dehumidifier_w * dt * drying
        if by_fan > 0:
            self.litres_in += by_fan
        else:
            self.litres_out -= by_fan

    def _dehumidified_kg_s(self) -> float:
        """A compressor's yield falls with cold and with dry air."""
        share = max(0.0, self.humidity - 35) / 35 * max(0.0, self.temperature - 4) / 16
        return self.design.dehumidifier_kg_day * share / 86400

    def _move_heat(self, dt: float, t_out: float, fan_m3_s: float) -> None:
        """Conductances are in W/K."""
        d = self.design
        leak = AIR_J_M3_K * d.volume_m3 * (d.leak_per_h + self.extra_leak_per_h) / 3600
        fan = AIR_J_M3_K * fan_m3_s
        fan_c = t_out + d.fan_house_share * (self._house_c - t_out)
        film, ceiling = d.film_w_k * d.wall_m2, d.ceiling_w_k * d.ceiling_m2

        total = leak + fan + film + ceiling + d.corner_film_w_k
        pull = leak * t_out + fan * fan_c + film * self._skin_c + ceiling * self._house_c
        goal = (pull + d.corner_film_w_k * self.wall_c + self._machine_w) / total
        time_constants = total * dt / (AIR_J_M3_K * d.volume_m3)
        mean_c, self.temperature = relax(self.temperature, goal, time_constants)

        to_core = d.core_w_k * (self._skin_c - self._core_c) * dt
        from_ground = d.ground_w_k * (self._ground_c - self._core_c) * dt
        to_corner = d.corner_ground_w_k * (self._corner_ground_c - self.wall_c) * dt
        self._skin_c += (d.film_w_k * (mean_c - self._skin_c) * dt - to_core) / d.skin_j_k
        self._core_c += (to_core + from_ground) / d.core_j_k
        self.wall_c += (d.corner_film_w_k * (mean_c - self.wall_c) * dt + to_corner) / _CORNER_J_K

        by_fan = fan * (fan_c - mean_c) * dt
        through_shell = (leak * (t_out - mean_c) + ceiling * (self._house_c - mean_c)) * dt
        self._energy_j += by_fan + through_shell + from_ground * d.wall_m2 + to_corner
        self.heat_lost_kwh -= by_fan / 3.6e6
