import json
import math

import pytest

from dewpilot.simulator.world.moist import MouldIndex
from firmware.control.mould import Mould
from tests.firmware.control.rig import DAMP, MUGGY, Rig


def test_both_mould_models_follow_the_published_rate():
    # Hukka and Viitanen (1999): weeks until index 1 on pine; "sensitive" grows 0.578 as fast.
    weeks = math.exp(-0.68 * math.log(20) - 13.9 * math.log(100) + 66.02)
    board, model = Mould(), MouldIndex()
    for _ in range(round(168 * weeks)):
        board.advance(3600, 20, 20)
        model.advance(1, 20, 100)
    assert [board.index, model.value] == pytest.approx([0.578, 0.578], rel=0.01)


def test_mould_declines_on_a_dry_wall():
    mould = Mould(2_000_000)
    for _ in range(124):
        mould.advance(3600, 15, 5)
    assert mould.index == pytest.approx(2 - 0.25 * (6 * 0.00133 + 100 * 0.00067), abs=1e-4)


def test_the_wall_probe_replaces_the_allowance():
    def index(wall, **chosen):
        rig = Rig(**chosen)
        rig.run(7 * 1440, DAMP, MUGGY, wall=wall, step=3600)
        return rig.controller.mould_index

    assert index(None) == index(13.0) > 0.05
    assert index(None, cold_wall_k=0.0) == index(15.0) == 0


@pytest.mark.parametrize("step", [5, 600])
def test_an_hour_of_airing(step):
    rig = Rig(fan_m3_h=200)
    rig.run(60 + step / 60, step=step)
    assert (rig.controller.fan_seconds, rig.controller.starts) == (3600, 1)
    assert rig.controller.litres == pytest.approx(0.2 * 12.83 * (0.8 - 0.5), rel=0.01)


def test_totals_outlast_a_power_cut():
    rig = Rig()
    rig.run(61)
    after = Rig(json.loads(json.dumps(rig.controller.memory()))).controller
    assert after.memory() == rig.controller.memory()
    assert after.fan_seconds == 3600


@pytest.mark.parametrize(
    "fit", [None, "x", [1], [math.nan] * 6, [1e30] * 6, [0] * 6, [-1, 0, 0, 0, 0, 1], [None] * 6]
)
def test_a_damaged_memory_is_a_fresh_start(fit):
    memory = Rig().controller.memory()
    memory["totals"] = memory["learned"]["fit"] = fit
    rig = Rig(memory)
    assert rig.controller.memory() == Rig().controller.memory()
    assert rig.run(1) == "drying"


@pytest.mark.parametrize("during_a_check", [False, True])
def test_a_failing_flash_does_not_stop_the_rule(monkeypatch, during_a_check):
    def failing_import():
        raise OSError(5)

    rig = Rig()
    if during_a_check:
        assert any(rig.run(10, step=600) == "checking" for _ in range(36))
    for module in ("totals", "adaptive"):
        monkeypatch.setattr(f"firmware.control.{module}.temporary_imports", failing_import)
    assert rig.run(6 * 60, step=600) == "drying"
    # A check's code comes from the flash too, so none begins once that fails.
    assert {reason for *_, reason in rig.log} - {"checking"} == {"drying"}
    assert any(reason == "checking" for *_, reason in rig.log) == during_a_check
