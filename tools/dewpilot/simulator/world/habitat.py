"""A lit terrarium in a living room, with damp soil and a humidifier or a fan."""

from .moist import VAPOUR_KG_M3, MouldIndex, relax, saturation_pa

_VOLUME_M3 = 0.25
_ROOM_C = 21.0
_LAMP_K = 6.0
_LAMP_HOURS = (8, 20)
_WARMS_IN_S = 2400
_GLASS_SHARE = 0.7  # of the way from the room's temperature to the terrarium's
_LEAK_M3_S = 1.5 * _VOLUME_M3 / 3600
_FAN_M3_S = 25 * _VOLUME_M3 / 3600
_SOIL_M3_S = 12 * _VOLUME_M3 / 3600  # as the flow of air that it brings to its own humidity
_SOIL_KG = 0.03  # held by its surface from 0 to 100 %RH
_MIST_KG_S = 0.03 / 3600
_WATERED_KG_S = 0.004 / 3600  # a terrarium that needs a fan is one with wet moss


class Habitat:
    """Has the cellar's step(), settle() and readings. output: "humidifier" or "fan"."""

    def __init__(self, output: str = "humidifier") -> None:
        self._mists = output == "humidifier"
        self.has_water = True
        self.temperature = self.wall_c = _ROOM_C
        self.humidity = 70.0
        self._soil_wet = 0.7
        self._vapour_pa = 0.7 * saturation_pa(_ROOM_C)
        self.reset_totals()

    def reset_totals(self) -> None:
        self.mould = MouldIndex()
        self.lowest_c = self.temperature

    @property
    def mould_index(self) -> float:
        return self.mould.value

    def settle(self, second_of_year: float, days: int = 3) -> None:
        for second in range(-86400 * days, 0, 600):
            self.step(600, second_of_year + second, 10, 70, 1013, False)
        self.reset_totals()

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
        """Let dt_s pass. `fan` is the relay, whatever it runs."""
        lit = _LAMP_HOURS[0] <= second_of_year / 3600 % 24 < _LAMP_HOURS[1]
        # The living room is damper in a humid summer, but never muggy.
        room_pa = min(1400.0, max(900.0, rh_out / 100 * saturation_pa(t_out) + 250))
        while dt_s > 0:
            dt = min(dt_s, 300)
            dt_s -= dt
            self.temperature = relax(self.temperature, _ROOM_C + _LAMP_K * lit, dt / _WARMS_IN_S)[1]
            self.wall_c = _ROOM_C + _GLASS_SHARE * (self.temperature - _ROOM_C)
            self._move_water(dt, room_pa, VAPOUR_KG_M3 / (100 * p_hpa), fan)
            glass_rh = min(100.0, 100 * self._vapour_pa / saturation_pa(self.wall_c))
            self.mould.advance(dt / 3600, self.wall_c, glass_rh)
        self.lowest_c = min(self.lowest_c, self.temperature)

    def _move_water(self, dt: float, room_pa: float, kg_m3_pa: float, on: bool) -> None:
        saturated_pa = saturation_pa(self.temperature)
        soil_pa = self._soil_wet * saturated_pa
        vents = _LEAK_M3_S + _FAN_M3_S * (on and not self._mists)
        mist = _MIST_KG_S / kg_m3_pa * (on and self._mists and self.has_water)
        goal = (vents * room_pa + _SOIL_M3_S * soil_pa + mist) / (vents + _SOIL_M3_S)
        mean_pa, end_pa = relax(self._vapour_pa, goal, (vents + _SOIL_M3_S) * dt / _VOLUME_M3)
        soaked = _SOIL_M3_S * kg_m3_pa * (mean_pa - soil_pa) + _WATERED_KG_S * (not self._mists)
        self._soil_wet = min(1.0, self._soil_wet + soaked * dt / _SOIL_KG)
        self._vapour_pa = min(end_pa, saturated_pa)  # the rest runs down the glass
        self.humidity = 100 * self._vapour_pa / saturated_pa
