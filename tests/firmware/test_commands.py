"""What the owner has asked for, across a restart and a failing flash."""

import pytest

from tests.firmware.board_files import cut_power

PLAIN = {"display": "none", "sample_s": 120}


def told(simulation, code):
    return [event[3] for event in simulation.status.events.read() if event[2] == code]


def test_off_by_hand_outlasts_a_power_cut_and_ends_on_time(simulate):
    simulation = simulate(PLAIN | {"wifi_ssid": "home"}).run(60)
    simulation.commands.set_manual("off", 30)
    cut_power(simulation.run(1), 600)
    assert not simulation.run(1700).world.fan_on
    assert simulation.run(300).world.fan_on
    assert told(simulation, "manual") == ["off for 30 min", "still off for 30 min", "ended"]


@pytest.mark.parametrize(("mode", "last"), [("on", "on ended by the restart"), ("auto", "auto")])
def test_no_other_mode_outlasts_a_restart(simulate, mode, last):
    simulation = simulate(PLAIN).run(60)
    simulation.commands.set_manual("off", 60)
    simulation.commands.set_manual(mode, 60)
    simulation.commands.restart()
    assert simulation.run(30).status.decision.mode == "auto"
    assert told(simulation, "manual")[-1] == last


def test_a_calibration_that_is_not_stored_is_not_called_done(simulate):
    simulation = simulate(PLAIN, faults=[("flash-full", 1500, 9000)])
    simulation.world.side_by_side = True
    simulation.run(10).commands.start_calibration()
    report = simulation.run(4000).status.calibration.report()
    assert report["state"] == "refused"
    assert "flash" in report["message"]
