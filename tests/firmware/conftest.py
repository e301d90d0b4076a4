from contextlib import ExitStack

import pytest

from dewpilot.simulator.cpython import Simulation
from dewpilot.simulator.job import steady_weather

# Mild and dry, outside a cellar that is still damp: every rule wants the fan.
DRYING_WEATHER = steady_weather(16, 35)


@pytest.fixture
def simulate():
    with ExitStack() as stack:

        def start(settings=None, **options):
            options = {"weather": DRYING_WEATHER, "settle_days": 0, "start_hour": 12} | options
            return stack.enter_context(Simulation(settings, **options))

        yield start
