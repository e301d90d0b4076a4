from pathlib import Path

import pytest

NO_PORT = ("--port", "missing")  # a refusal that came after the board's turn would name this
WRITERS = [
    ("setup", "-o"),
    ("image", "micropython.bin", "-o"),
    ("settings", *NO_PORT, "--save"),
    ("log", *NO_PORT, "-o"),
    ("pull", *NO_PORT, "-o"),
    ("pull", *NO_PORT, "--events"),
]


@pytest.mark.parametrize("command", WRITERS, ids=" ".join)
def test_a_file_that_cannot_be_written_is_refused_first(dewpilot, command):
    assert "is a folder" in dewpilot(*command, ".").err
    assert "no folder absent" in dewpilot(*command, "absent/file").err
    assert "not to -" in dewpilot(*command, "-").err


@pytest.mark.parametrize("command", ["log", "pull"])
def test_no_csv_goes_under_another_formats_name(dewpilot, command):
    assert ".csv or .xlsx" in dewpilot(command, *NO_PORT, "-o", "readings.xls").err


def test_a_backup_replaces_only_a_backup(dewpilot):
    Path("history.csv").write_text("time,t_in\n", encoding="utf-8")
    dewpilot("setup", "--yes", "--wifi-ssid", "home", "--wifi-password", "12345678")
    dewpilot("setup", "--yes", "-o", "backup.json")
    for precious in ("history.csv", "settings.json"):
        assert "not such a backup" in dewpilot("settings", *NO_PORT, "--save", precious).err
    assert "no port missing" in dewpilot("settings", *NO_PORT, "--save", "backup.json").err
