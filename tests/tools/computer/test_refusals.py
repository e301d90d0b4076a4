"""What the command refuses before anything runs."""

import shlex
import socket
from pathlib import Path

import pytest

from dewpilot import options
from dewpilot.bundle import words
from dewpilot.computer import port
from dewpilot.computer.folder import Folder
from tests.tools.computer.home import ZIGBEE, as_options


def test_an_empty_folder_gets_a_command_that_works(dewpilot, monkeypatch):
    refused = dewpilot("run", "my cellar")
    assert refused.status == 2 and not Path("my cellar").exists()
    _, *command = shlex.split(refused.err.split("\n\n")[1].replace("\\\n", ""))
    monkeypatch.setattr(port, "run", lambda *_: 15)
    started = dewpilot(*command, "--port=0")
    assert started.status == 0 and "The page's password is" in started.out
    assert "password" not in dewpilot("run", "my cellar", "--port=0").out


def test_a_password_can_be_typed_in_place_of_being_given_in_the_command(dewpilot, monkeypatch):
    monkeypatch.setattr(port, "run", lambda *_: 15)
    monkeypatch.setattr("builtins.input", lambda _: "a long secret")
    given = as_options(ZIGBEE | {"mqtt_user": "me"})
    done = dewpilot("run", "cellar", *given, "--ask", "mqtt_password", "--port=0")
    assert done.status == 0 and "secret" not in done.out + done.err
    assert options.read_settings_part("cellar/settings.json")["mqtt_password"] == "a long secret"


@pytest.mark.parametrize(
    ("setting", "reason"),
    [
        ("indoor_sensor=bme280", "can't be bme280, as a computer has no pins"),
        ("outdoor_sensor=ble", "doesn't use a computer's Bluetooth; it can be: mqtt, none"),
        ("fan_switch=relay", "can't be a relay"),
        ("wall_pin=4", "wall_pin is about a board's chip and pins"),
        ("display=sh1106", "a computer has only the page"),
        ("wifi_password=a long secret", "joins its network by itself"),
        ("time_server=time.invalid", "keeps the time by itself"),
    ],
)
def test_a_part_of_a_board_is_refused_with_the_reason(dewpilot, setting, reason):
    refused = dewpilot("run", "cellar", *as_options(ZIGBEE), "--set", setting)
    assert refused.status == 2 and reason in refused.err and "secret" not in refused.err
    assert not Path("cellar").exists()


def test_a_board_s_file_is_named_and_left_as_it_is(dewpilot):
    text = '{"version": 1, "settings": {"sda_pin": 4}}'
    Path("settings.json").write_text(text)
    assert "settings.json: sda_pin is about" in dewpilot("run", ".").err
    assert Path("settings.json").read_text() == text


def test_a_folder_with_another_use_is_left_alone(dewpilot):
    Path("letter.txt").touch()
    assert "holds letter.txt" in dewpilot("run", ".", *as_options(ZIGBEE)).err
    assert "is a file" in dewpilot("run", "letter.txt", *as_options(ZIGBEE)).err
    assert [path.name for path in Path().iterdir()] == ["letter.txt"]


def test_a_page_that_cannot_be_served_says_which_option_to_change(dewpilot):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for option in (f"--port={taken.getsockname()[1]}", "--port=70000", "--listen=everyone"):
            refused = dewpilot("run", "cellar", *as_options(ZIGBEE), option)
            assert refused.status == 2 and option.partition("=")[0] in refused.err


def test_the_computer_s_schema_leaves_the_board_s_alone():
    port.Firmware(Folder(Path()))
    assert options.fields_by_name()["display"].default == "ssd1306"


def test_each_language_words_the_same_things_anew():
    folder = Path(port.__file__).with_name("words")
    english, *others = (
        set(words._parsed((folder / path.name).read_text("utf-8")))
        for path in sorted(words.FOLDER.glob("*.txt"), key=lambda path: path.stem != "en")
    )
    assert others and all(keys == english for keys in others)
    known = words.for_page("en").keys() | words.for_page("de").keys()
    replacing = {key if part != "refusals" else "refusal." + key for part, key in english}
    assert {key for key in replacing - known if not key.startswith("refusal.computer_")} <= {
        "set.language"
    }
