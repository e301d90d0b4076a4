import re

from firmware.air import Air
from firmware.logbook import serial_line


def test_no_output_shows_minus_zero(simulate):
    simulation = simulate({"display": "none"}).run(100)
    status, air = simulation.status, Air(-0.003, 100)
    status.outdoor.air = status.decision.outdoor = air
    state = simulation.load("firmware.net.mqtt.state").state(status, (), None)
    line = serial_line.format(None, 0, air, air, -0.001, False, "starting")
    assert '"outdoor_temperature": 0.0' in state
    assert "outside 0.0" in state  # in the sentence
    assert not re.search(r"-0\.0+\b", state + line)
