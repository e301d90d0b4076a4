"""The cellars that can be simulated. Areas are in m², and "per area" means per m²."""


class Design:
    """An old masonry cellar on damp ground; the others say how they differ."""

    volume_m3 = 80.0
    wall_m2 = 110.0  # walls and floor
    ceiling_m2 = 35.0
    leak_per_h = 0.2
    fan_per_h = 1.5
    fan_house_share = 0.0  # of the fan's air, drawn from the house and not from outside
    house_adds_pa = 340.0  # people, cooking and showers: 2.5 g/m³

    film_w_k = 5.0  # per area: air to the wall's skin
    skin_j_k = 0.08e6
    core_w_k = 12.0  # per area: skin to core
    core_j_k = 1.2e6
    ground_w_k = 0.7
    depth_m = 1.2
    ceiling_w_k = 1.1
    house_c = 20.0  # in winter; the house follows the summer up

    corner_film_w_k = 3.0  # the coldest corner, of one square metre
    corner_ground_w_k = 1.5
    corner_depth_m = 2.2

    skin_kg = 0.15  # per area: the water held from 0 to 100 %RH
    core_kg = 2.0
    film_kg_s_pa = 5e-9  # per area: air to the skin
    core_kg_s_pa = 1.2e-9
    ground_kg_s_pa = 5e-10  # saturated ground to the air

    laundry_kg = 0.0  # a load, which dries over half a day
    laundry_every_h = 84
    dehumidifier_kg_day = 6.0  # at 20 °C and 70 %RH
    dehumidifier_w = 200.0

    def __init__(self, **changes: float) -> None:
        for name, value in changes.items():
            getattr(self, name)  # refuses a misspelt name
            setattr(self, name, value)


CELLARS = {
    "masonry": Design(),
    "laundry": Design(
        volume_m3=60,
        wall_m2=85,
        ceiling_m2=26,
        leak_per_h=0.25,
        fan_per_h=2.0,
        core_j_k=0.7e6,
        ground_w_k=0.5,
        depth_m=1.0,
        ceiling_w_k=1.1,
        corner_ground_w_k=1.3,
        corner_depth_m=2.0,
        skin_kg=0.08,
        core_kg=1.0,
        film_kg_s_pa=3e-9,
        core_kg_s_pa=0.6e-9,
        ground_kg_s_pa=1.5e-10,
        laundry_kg=2.0,
    ),
    "earth": Design(
        volume_m3=110,
        wall_m2=140,
        ceiling_m2=48,
        leak_per_h=0.12,
        fan_per_h=1.0,
        core_j_k=2.2e6,
        ground_w_k=0.9,
        depth_m=2.0,
        ceiling_w_k=0.6,
        corner_ground_w_k=1.3,
        corner_depth_m=3.0,
        skin_kg=0.25,
        core_kg=4.0,
        film_kg_s_pa=9e-9,
        core_kg_s_pa=2e-9,
        ground_kg_s_pa=5e-10,
    ),
}
