from datetime import datetime, timedelta

import pytest

from dewpilot.simulator.world.board import Board
from dewpilot.simulator.world.chips.ds3231 import DS3231 as Chip
from dewpilot.simulator.world.timeline import SECOND
from firmware.board.ds3231 import DS3231


@pytest.fixture
def bench():
    board = Board()
    chip = Chip(board.timeline)
    board.bus(21, 22).chips.append(chip)
    machine = board.modules["machine"]
    return board, chip, DS3231(machine.I2C(0, sda=machine.Pin(21), scl=machine.Pin(22)))


def test_the_registers_hold_the_time_in_bcd(bench):
    _, chip, driver = bench
    driver.write((2027, 11, 30, 23, 59, 48))
    assert chip.registers[:3] + chip.registers[4:7] == bytes.fromhex("485923 301127")


@pytest.mark.parametrize("seconds", [1, 86_400, 2 * 86_400, 3_000 * 86_400 + 12_345])
def test_it_counts_as_the_calendar_does(bench, seconds):
    board, _, driver = bench
    start = datetime(2028, 2, 28, 23, 59, 59)
    driver.write(start.timetuple()[:6])
    board.timeline.advance(seconds * SECOND)
    assert driver.read() == (start + timedelta(seconds=seconds)).timetuple()[:6]


def test_a_new_chip_and_one_with_a_flat_cell_have_no_time(bench):
    _, chip, driver = bench
    assert driver.read() is None
    driver.write((2027, 1, 2, 3, 4, 5))
    assert driver.read() == (2027, 1, 2, 3, 4, 5)
    chip.lose_battery()
    assert driver.read() is None


@pytest.mark.parametrize(("register", "byte"), [(0, 0x1A), (1, 0x60), (2, 0x52), (4, 0), (5, 0x13)])
def test_registers_that_are_no_time_give_none(bench, register, byte):
    _, chip, driver = bench
    driver.write((2027, 1, 2, 3, 4, 5))
    chip.registers[register] = byte
    assert driver.read() is None
