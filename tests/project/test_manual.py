"""The manual is true: its commands run, its links lead somewhere, and its wiring is setup's."""

import os
import re
import shlex
import signal
import subprocess
import sys
import textwrap
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

import pytest

from dewpilot import cli, options
from dewpilot.bench.network.broker import Broker
from dewpilot.setup import builds, pinout, plug
from firmware.settings import schema
from tests.firmware.net.web.web import fetch
from tests.tools.computer.home import until

ROOT = Path(__file__).parents[2]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
# Each guide for a board, with what its shopping list must name for Enter to be right.
BOARD_GUIDES = {
    "cellar": "Two SHT4x",
    "cellar-no-wires": "Shelly",
    "keller": "Shelly",
    "weather-display": "A BME280",
    "terrarium": "An SHT4x",
}
GUIDES = [*BOARD_GUIDES, "computer", "home-assistant", "formulas"]
NEEDS_A_BOARD = ("install", "calibrate", "doctor", "settings")


@pytest.fixture(autouse=True)
def at_home(tmp_path, monkeypatch):
    """Every question gets Enter, unless it has no default. No plug is called."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("locale.getlocale", lambda: (None, None))
    monkeypatch.setattr("builtins.input", lambda asked: "" if "[" in asked else "anything")
    monkeypatch.setattr(plug, "identify", lambda *_: plug.Plug("shelly", False, ""))


def text_of(name):
    return (ROOT / ("README.md" if name == "README" else f"docs/{name}.md")).read_text("utf-8")


def blocks(text, language):
    return [textwrap.dedent(block) for block in re.findall(f"```{language}\n(.*?)```", text, re.S)]


def commands(text):
    """Return the arguments of each call of dewpilot."""
    lines = "".join(blocks(text, "sh")).replace("\\\n", "").replace("&&", "\n")
    calls = re.findall(r"^ *(?:\.venv/bin/)?dewpilot (.*)", lines, re.MULTILINE)
    return [shlex.split(call, comments=True) for call in calls]


@contextmanager
def serving(*arguments):
    """Run a command that serves the web page, on a free port. Ctrl-C must end it.

    A live board is spared the hours that it first simulates to fill its charts.
    """
    script = "from dewpilot import cli; from dewpilot.simulator import live\n"
    script += "live._HEAD_START_S = 300; raise SystemExit(cli.main())"
    command = [sys.executable, "-c", script, *arguments, "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            addresses = (re.search(r"http://127.0.0.1:(\d+)/", line) for line in process.stdout)
            port = int(next(filter(None, addresses))[1])
            yield lambda: fetch(port, "GET", "/api/state").json
        finally:
            process.send_signal(signal.SIGINT)
            process.communicate()
    assert process.returncode == 130


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_command_has_flags_and_settings_that_exist(page):
    for command in commands(page.read_text("utf-8")):
        args = cli._parse(command)
        typed = getattr(args, "set", []) + getattr(args, "items", [])
        options.parse_assignments(each for each in typed if "=" in each)


@pytest.mark.parametrize("name", ["README", *BOARD_GUIDES])
def test_what_needs_no_board_runs(dewpilot, name, thorough):
    runnable = [command for command in commands(text_of(name)) if command[0] not in NEEDS_A_BOARD]
    assert runnable
    for command in runnable:
        if "--live" in command:
            with serving(*command) as state:
                faults = {sensor["fault"] for sensor in state()["sensors"].values()}
            assert faults == ({"not_picked"} if "indoor_sensor=ble" in command else {None})
        elif thorough or command != ["advise", "--sample"]:  # test_answers.py runs that too.
            is_shortened = command[0] == "simulate" and not thorough
            done = dewpilot(*command, *["--days=0.6"] * is_shortened)
            assert done.status == 0 and done.out, done.err


@pytest.fixture
def broker(mosquitto, tmp_path):
    with Broker(mosquitto, tmp_path) as running:
        yield running


@contextmanager
def second_terminal(script, mosquitto, broker):
    """Run a shell script, in which Mosquitto's clients use the test's own broker."""
    for client in ("mosquitto_pub", "mosquitto_sub"):
        Path(client).write_text(f"-h 127.0.0.1\n-p {broker.port}\n")
    path = f"{mosquitto.parents[1] / 'bin'}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "XDG_CONFIG_HOME": os.getcwd()}
    with subprocess.Popen(
        ["sh", "-c", script], env=environment, stdout=subprocess.PIPE, start_new_session=True
    ) as shell:
        try:
            yield shell.stdout
        finally:
            os.killpg(shell.pid, signal.SIGKILL)


def test_the_computers_guide_turns_the_fan_on(mosquitto, broker, tmp_path):
    text = text_of("computer")
    (run,) = commands(text.replace("~", str(tmp_path)))
    with serving(*run, f"--set=mqtt_port={broker.port}", "--set=sample_s=5") as state:
        until(lambda: state()["network"]["mqtt"] == "connected")
        with second_terminal(blocks(text, "sh")[-1], mosquitto, broker):
            until(lambda: state()["fan"]["on"])


def test_the_home_assistant_page_shows_the_device_and_its_state(mosquitto, broker):
    text = text_of("home-assistant")
    listen = "timeout 60 " + blocks(text, "sh")[-1].splitlines()[-1]
    with (
        second_terminal(listen, mosquitto, broker) as printed,
        serving(*commands(text)[-1], f"--set=mqtt_port={broker.port}"),
    ):
        assert any(line.startswith(b"homeassistant/device/") for line in printed)
        assert any(line.endswith(b"/state\n") for line in printed)


def after_install(dewpilot, name):
    """Return the settings that Enter gives to the guide's install, which asks as setup does."""
    (flags,) = [flags for verb, *flags in commands(text_of(name)) if verb == "install"]
    assert dewpilot("setup", *flags).status == 0
    return options.read_settings_file("settings.json")


@pytest.mark.parametrize("name", BOARD_GUIDES)
def test_enter_gives_the_parts_and_the_wiring_of_the_guide(dewpilot, name):
    text, settings = text_of(name), schema.complete(after_install(dewpilot, name))
    part = settings.fan_switch if settings.indoor_sensor == "ble" else settings.indoor_sensor
    assert BOARD_GUIDES[name] in text and BOARD_GUIDES[name].lower().endswith(part)
    assert pinout.CHIP_NAMES[settings.chip] == "ESP32-S3" and "ESP32-S3" in text
    assert builds.guide(vars(settings)) == f"docs/{name}.md"
    drawn = {
        title.text
        for picture in re.findall(r"images/wiring-\w+\.svg", text)
        for title in ElementTree.parse(ROOT / "docs" / picture).iterfind("{*}path/{*}title")
    }
    assert drawn == {
        f"{part}: {pin} to {board_pin}"
        for part, wires in pinout.parts(settings)
        for pin, board_pin, _ in wires
        if part != "Button"  # It is on the board.
    }


@pytest.mark.parametrize("name", ["cellar", "weather-display", "terrarium", "home-assistant"])
def test_the_guides_settings_go_together(dewpilot, name):
    chosen = after_install(dewpilot, name if name in BOARD_GUIDES else "cellar")
    chosen["wifi_ssid"] = "home"
    for verb, *words in commands(text_of(name)):
        if verb == "settings":
            chosen |= options.parse_assignments(word for word in words if "=" in word)
    assert vars(schema.complete(chosen, chosen)).items() >= chosen.items()


@pytest.mark.parametrize("name", GUIDES)
def test_a_guide_has_at_most_twelve_steps(name):
    steps = [int(number) for number in re.findall(r"^(\d+)\. ", text_of(name), re.MULTILINE)]
    assert steps and steps == list(range(1, 13))[: len(steps)]


def test_the_readmes_example_gives_what_it_says():
    (example,) = blocks(text_of("README"), "python")
    exec(example, names := {})
    said = re.findall(r"(.+)  # (.+)", example)
    assert said
    for call, result in said:
        assert eval(call, names) == pytest.approx(eval(result), abs=0.005)


def anchors(page):
    """Return the page's headings, as GitHub spells them in a link."""
    headings = re.findall(r"^#+ (.*)", re.sub(r"(?s)```.*?```", "", page.read_text("utf-8")), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere_and_every_page_and_picture_is_linked():
    linked, broken = set(), []
    for page in PAGES:
        for link in re.findall(r'(?:\]\(|src=")(?!http)([^)"]+)', page.read_text("utf-8")):
            path, _, anchor = link.partition("#")
            target = (page.parent / path).resolve() if path else page
            linked.add(target)
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert broken == []
    assert {path for path in ROOT.glob("docs/**/*") if path.is_file()} <= linked


def test_every_page_that_a_message_names_exists():
    sources = [*ROOT.glob("tools/**/*.py"), *ROOT.glob("firmware/**/*.*[ysxt]")]
    named = {
        name for path in sources for name in re.findall(rb"docs/[\w-]+\.md", path.read_bytes())
    }
    assert named and [name for name in named if not (ROOT / name.decode()).exists()] == []
