import argparse
import re
from importlib import import_module
from pathlib import Path

import pytest

from dewpilot.setup import pinout, reference
from firmware.settings import schema

DOCS = Path(__file__).parents[3] / "docs"
COMMANDS = [
    "install",
    "setup",
    "image",
    "flash",
    "deploy",
    "doctor",
    "settings",
    "calibrate",
    "log",
    "pull",
]


def test_the_settings_page_is_current():
    mend = "run: python -m dewpilot.setup.reference > docs/settings.md"
    assert (DOCS / "settings.md").read_text(encoding="utf-8") == reference.page(), mend


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_documented(command):
    parser = argparse.ArgumentParser()
    import_module(f"dewpilot.commands.{command}").add_arguments(parser)
    flags = set(re.findall(r"--(?:no-)?([a-z][\w-]+)", parser.format_usage()))
    page = (DOCS / "commands.md").read_text(encoding="utf-8")
    assert flags and flags <= set(re.findall(r"--(?:no-)?([a-z][\w-]+)", page))


def test_the_building_page_has_the_proposed_pins():
    page = (DOCS / "building.md").read_text(encoding="utf-8")
    chips = [schema.complete({"chip": chip} | pins) for chip, pins in pinout.PROPOSED_PINS.items()]
    for name in pinout.PROPOSED_PINS["esp32c3"]:
        assert (
            f"| `{name}` | " + " | ".join(str(getattr(chip, name)) for chip in chips) + " |" in page
        )
