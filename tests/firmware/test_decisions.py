"""Runs with faults, whose decisions change only on purpose: decisions.json holds MINUTE:REASON."""

import json
from pathlib import Path

import pytest

from dewpilot.simulator.cpython import Simulation
from firmware.logbook import serial_line

RUNS = json.loads(Path(__file__).with_name("decisions.json").read_bytes())


@pytest.mark.parametrize("name", RUNS)
def test_each_reason_comes_in_the_same_minute(name):
    run, changes = RUNS[name], []

    def listen(line):
        reading = serial_line.parse(line)
        if reading and not (changes and changes[-1].endswith(":" + reading["reason"])):
            changes.append(f"{round(sim.board.timeline.seconds) // 60}:{reading['reason']}")

    options = {"start_hour": run["start_hour"], "faults": run["faults"], "settle_days": 30}
    with Simulation(run["settings"], **options) as sim:
        sim.board.on_serial.append(listen)
        sim.run(run["seconds"])
    assert changes == run["reasons"].split()
