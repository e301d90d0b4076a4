import pytest

from tests.firmware.board_files import cut_power, write


def driven(simulation):
    levels = {gpio: simulation.board.wire(gpio).driven for gpio in range(40)}
    return {gpio: level for gpio, level in levels.items() if level is not None}


def after_boot_py(simulation):
    assert simulation.importer.run("boot.py")
    return driven(simulation)


def test_a_board_that_never_had_settings_holds_the_default_relay_off(simulate):
    assert after_boot_py(simulate()) == {26: 0}


def test_both_stored_relays_get_their_off_levels(simulate):
    wiring = {"relay_pin": 27, "relay_active_low": True, "second_relay": "damper"}
    assert after_boot_py(simulate(wiring)) == {27: 1, 23: 0}


def test_a_weather_display_drives_no_relay(simulate):
    assert after_boot_py(simulate({"role": "display"})) == {}


@pytest.mark.parametrize(
    "record",
    [b"", b"v1 2", b"v1 27 1", b"v1 27 end", b"v2 27 1 end", b"v1 27 7 end", b"\xff\xfe", None],
)
def test_no_pin_is_driven_on_a_guess(simulate, record):
    simulation = simulate({"relay_pin": 27})
    if record is None:
        simulation.board.os.remove("/relay.txt")
    else:
        write(simulation, "/relay.txt", record)
    assert after_boot_py(simulation) == {}


@pytest.mark.parametrize("active_low", [False, True])
def test_the_relay_does_not_click_at_boot(simulate, active_low):
    wet_outside = {"target_rh": 90.0, "relay_active_low": active_low}
    simulation = simulate(wet_outside).run(100)
    cut_power(simulation)
    simulation.run(100).commands.restart()
    simulation.run(100)
    assert simulation.board.resets == [1, 2]
    assert simulation.world.fan_starts == 0


def test_a_running_fan_is_off_again_before_main_py_after_a_watchdog_reset(simulate):
    simulation = simulate({"relay_active_low": True}).run(300)
    assert simulation.world.fan_on
    simulation.board.timeline.after(0, lambda: simulation.board.reset(3))
    assert simulation.run(0.1).world.fan_on  # the pin keeps its level through the reset
    assert not simulation.run(1).world.fan_on
