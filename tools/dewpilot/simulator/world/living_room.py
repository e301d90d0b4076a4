"""A heated room that people live in: where a weather display stands."""

from .moist import MouldIndex, relax, saturation_pa

_HEATED_TO_C = (18.5, 21.0)  # at night, and by day
_DAY_HOURS = (6, 22)
_GAINS_K = 4.0  # sun, people and appliances keep an unheated room this far above the outdoors
_HEATS_IN_S = 2 * 3600
_DRIFTS_IN_S = 30 * 3600
_PEOPLE_ADD_PA = (200.0, 450.0)
_MOISTURE_FOLLOWS_IN_S = 8 * 3600  # half an air change an hour, slowed by walls and furniture
_OUTER_WALL_SHARE = 0.15  # of the way from the room's temperature to the outdoors'


class LivingRoom:
    """Has the cellar's step() and readings. It has no cooling, and nobody opens its window."""

    def __init__(self, outdoor_air: "tuple[float, float, float]") -> None:
        t_out, rh_out, _ = outdoor_air
        self.temperature = self.wall_c = _HEATED_TO_C[1]
        self._vapour_pa = rh_out / 100 * saturation_pa(t_out) + _PEOPLE_ADD_PA[0]
        self._mould = MouldIndex()
        self.step(1, 0, t_out, rh_out, 0, False)

    @property
    def mould_index(self) -> float:
        return self._mould.value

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
        by_day = _DAY_HOURS[0] <= second_of_year / 3600 % 24 < _DAY_HOURS[1]
        self.temperature = relax(self.temperature, t_out + _GAINS_K, dt_s / _DRIFTS_IN_S)[1]
        if self.temperature < _HEATED_TO_C[by_day]:
            self.temperature = relax(
                self.temperature, _HEATED_TO_C[by_day] + 1, dt_s / _HEATS_IN_S
            )[1]
        goal_pa = rh_out / 100 * saturation_pa(t_out) + _PEOPLE_ADD_PA[by_day]
        self._vapour_pa = relax(self._vapour_pa, goal_pa, dt_s / _MOISTURE_FOLLOWS_IN_S)[1]
        self.humidity = min(100.0, 100 * self._vapour_pa / saturation_pa(self.temperature))
        self.wall_c = self.temperature + _OUTER_WALL_SHARE * (t_out - self.temperature)
        wall_rh = min(100.0, 100 * self._vapour_pa / saturation_pa(self.wall_c))
        self._mould.advance(dt_s / 3600, self.wall_c, wall_rh)
