import io
import signal

import pytest

from dewpilot.commands import calibrate
from dewpilot.usb.board import Board
from tests.tools.usb.pty_board import stored_settings

TWINS = {"indoor_sensor": "sht4x", "outdoor_sensor": "sht4x"}
FAST = 100_000


def side_by_side(indoor, outdoor):
    chips = {"indoor": indoor, "outdoor": outdoor}
    return "\n".join(f"world.chips[{n!r}].air = lambda: {(*air, 1000)}" for n, air in chips.items())


def test_two_sensors_that_disagree_are_matched(dewpilot, plug_in, monkeypatch):
    board = plug_in(TWINS, prepare=side_by_side((23.2, 46.8), (22.8, 60.0)), speed=FAST)
    monkeypatch.setattr("sys.stdin", io.StringIO("\n"))
    done = dewpilot("calibrate", "--port", board.port)
    assert done.status == 0 and "100%" in done.out and "indoor_offset_rh=" in done.out
    board.assert_running()
    stored = stored_settings(board.files())
    gaps = [
        stored[f"indoor_offset_{unit}"] - stored[f"outdoor_offset_{unit}"] for unit in ("k", "rh")
    ]
    assert gaps == pytest.approx([-0.4, 13.2], abs=0.1)


def test_sensors_that_are_not_side_by_side_change_nothing(dewpilot, plug_in):
    board = plug_in(TWINS, prepare=side_by_side((12.0, 80.0), (22.0, 40.0)), speed=FAST)
    done = dewpilot("calibrate", "--yes", "--port", board.port)
    assert done.status == 1 and "Nothing was changed" in done.out
    assert stored_settings(board.files()) == TWINS


def test_ctrl_c_returns_the_board_to_its_work(dewpilot, plug_in, monkeypatch):
    board = plug_in(TWINS, speed=3000)
    reports = calibrate._reports

    def interrupted(link, sample_s):
        yield next(reports(link, sample_s))
        raise KeyboardInterrupt

    monkeypatch.setattr(calibrate, "_reports", interrupted)
    assert dewpilot("calibrate", "--yes", "--port", board.port).status == 130
    board.listen_for(",1,drying,")
    assert stored_settings(board.files()) == TWINS


def test_ctrl_c_just_as_it_begins_cancels_it_too(dewpilot, plug_in, monkeypatch):
    board = plug_in(TWINS, speed=3000)
    write = Board.write
    monkeypatch.setattr(Board, "write", lambda *a: write(*a) or signal.raise_signal(signal.SIGINT))
    done = dewpilot("calibrate", "--yes", "--port", board.port)
    assert done.status == 130 and "Cancelled" in done.out


def test_a_result_that_the_flash_refuses_is_no_success(dewpilot, plug_in):
    fill = "lambda: setattr(world.flash, 'full', True)"
    prepare = side_by_side((23.2, 46.8), (22.8, 60.0))
    prepare += f"\nboard.on_reset.append(lambda: board.timeline.after(200, {fill}))"
    board = plug_in(TWINS, prepare=prepare, speed=FAST)
    done = dewpilot("calibrate", "--yes", "--port", board.port)
    assert done.status == 2 and "flash" in done.err and "Calibrated" not in done.out


def test_a_power_cut_is_noticed(dewpilot, plug_in):
    cut = "board.on_reset.append(lambda: board.timeline.after(200, lambda: board.cut_power(1)))"
    board = plug_in(TWINS, prepare=cut, speed=3000)
    assert "stopped calibrating" in dewpilot("calibrate", "--yes", "--port", board.port).err


def test_it_takes_two_sensors(dewpilot, plug_in):
    board = plug_in({"role": "habitat"})
    assert "needs two sensors" in dewpilot("calibrate", "--yes", "--port", board.port).err
