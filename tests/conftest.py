import os
from types import SimpleNamespace

import pytest
from hypothesis import settings

from dewpilot import cli, device, programs
from dewpilot.errors import UserError

device.make_importable()

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


# Workers take a file at a time. These begin first, so that none is left to run alone at the end.
_LONGEST = (
    "tests/promises/test_upgrades.py",
    "tests/project/test_static_checks.py",
    "tests/project/test_manual.py",
    "tests/firmware/net/",
    "tests/tools/computer/",
    "tests/tools/usb/",
    "tests/tools/bench/test_network.py",
    "tests/firmware/sensing/test_faults.py",
    "tests/tools/advice/",
    "tests/tools/simulator/",
    "tests/tools/test_any_computer.py",
)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [not item.nodeid.startswith(path) for path in _LONGEST])


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="run the sweeps at their full size")


@pytest.fixture(scope="session")
def thorough(request):
    return request.config.getoption("--thorough")


def _installed(program):
    try:
        return program()
    except UserError as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(error))


@pytest.fixture(scope="session")
def micropython():
    return _installed(programs.micropython)


@pytest.fixture(scope="session")
def mosquitto():
    return _installed(programs.mosquitto)


@pytest.fixture
def dewpilot(capsys):
    def run(*arguments):
        capsys.readouterr()
        status = cli.main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run
