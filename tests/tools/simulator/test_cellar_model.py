import pytest

from dewpilot.simulator.job import greensboro
from dewpilot.simulator.world.cellar import CELLARS, Cellar, Design

MILD = [(10, 80, 1000)]


@pytest.fixture(scope="module")
def hours():
    return greensboro().hours


@pytest.mark.parametrize("name", CELLARS)
def test_water_and_energy_balance_with_everything_running(name, hours):
    cellar = Cellar(CELLARS[name], hours)
    cellar.extra_leak_per_h = 1
    for hour in range(3600, 4400):
        cellar.step(3600, 3600 * hour, *hours[hour], hour % 5 < 2, second=hour % 50 < 9)
    assert min(cellar.litres_in, cellar.litres_out) > 0
    assert cellar.imbalance() == pytest.approx((0, 0), abs=1e-6)


def test_the_balance_notices_a_leak():
    cellar = Cellar(Design(), MILD)
    cellar._skin_wet += 0.1
    cellar.wall_c += 1.2
    assert cellar.imbalance() == pytest.approx((0.1 * 0.15 * 110, 0.1))


def test_a_closed_cellar_is_like_a_cellar(hours):
    cellar = Cellar(CELLARS["masonry"], hours)
    for hour, weather in enumerate(hours):
        cellar.step(3600, 3600 * hour, *weather, False)
        assert 8 < cellar.temperature < 24
        assert 50 < cellar.humidity < 95
    assert cellar.mould.peak > 2


def test_summer_air_wets_a_cold_cellar_that_has_no_water_of_its_own():
    cellar = Cellar(Design(ground_kg_s_pa=0), MILD)
    cellar.settle(0, 30)
    before = cellar.humidity
    cellar.step(7 * 86400, 0, 24, 65, 1000, True)
    assert cellar.humidity > before + 15
    assert cellar.litres_in > 20


def test_the_step_hardly_matters():
    def after_a_day(step):
        cellar = Cellar(Design(), MILD)
        for now in range(0, 86400, step):
            cellar.step(step, now, 5, 70, 1000, now % 7200 < 3600)
        return cellar.temperature, cellar.humidity, cellar.litres_out

    assert after_a_day(600) == pytest.approx(after_a_day(20), rel=0.01)


def test_a_dehumidifier_dries_and_warms():
    plain, dried = Cellar(Design(), MILD), Cellar(Design(), MILD)
    plain.step(86400, 0, *MILD[0], False)
    dried.step(86400, 0, *MILD[0], False, second=True)
    assert dried.humidity < plain.humidity - 5
    assert dried.temperature > plain.temperature
