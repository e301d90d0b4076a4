"""ruff and mypy, so that one command checks everything."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def complaints(*command):
    done = subprocess.run(
        [sys.executable, "-m", *command], cwd=ROOT, capture_output=True, text=True
    )
    return done.stdout + done.stderr if done.returncode else None


@pytest.mark.parametrize("command", ["ruff check", "ruff format --check", "mypy"])
def test_no_complaint_from(command):
    assert complaints(*command.split()) is None


def test_device_code_fits_the_esp32_s_stubs():
    # In a folder of their own, as they would replace CPython's standard library for the other run.
    if not (ROOT / "build/stubs/machine.pyi").exists():
        stubs = "micropython-esp32-stubs==1.29.*"
        assert complaints("pip", "install", "--upgrade", "--target", "build/stubs", stubs) is None
    assert complaints("mypy", "--config-file", "mypy-device.ini") is None
