import pytest

from dewpilot.bench.network.broker import Broker


@pytest.fixture
def broker(mosquitto, tmp_path):
    with Broker(mosquitto, tmp_path) as running:
        yield running
