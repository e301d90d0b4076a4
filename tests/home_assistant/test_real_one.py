"""The entities and the blueprint, in the real Home Assistant. It takes 700 MB and four minutes."""

import json
import shutil
import subprocess
import textwrap
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from platformdirs import user_cache_path

from dewpilot import DEVICE_ROOT, programs
from dewpilot.bench.network.broker import Broker
from dewpilot.simulator.job import make_job
from dewpilot.simulator.live.board import LiveBoard

VERSION = "2026.12.4"
ONLINE = {"wifi_ssid": "home", "mqtt_host": "broker", "display": "none", "sample_s": 5}
CONFIGURATION = """
homeassistant: {unit_system: us_customary, time_zone: UTC, country: US}
input_boolean: {plug: {}, window: {}}
automation:
  - alias: Carry
    use_blueprint:
      path: dewpilot.yaml
      input:
        switch: input_boolean.plug
        power: sensor.plug_power
        indoor_temperature: sensor.in_t
        indoor_humidity: sensor.in_rh
        outdoor_temperature: sensor.out_t
        outdoor_humidity: sensor.out_rh
"""


@pytest.fixture(scope="module")
def python(thorough):
    if not thorough:
        pytest.skip("it runs only with --thorough")
    folder = user_cache_path("dewpilot") / f"home-assistant-{VERSION}"
    if not (folder / "bin/hass").exists():
        base = programs.from_conda_forge("python", "3.14", "bin")
        subprocess.run([base, "-m", "venv", folder], check=True)
        packages = [f"homeassistant=={VERSION}", "paho-mqtt", "aiohasupervisor"]
        subprocess.run([folder / "bin/pip", "install", "-q", *packages], check=True)
    return folder / "bin/python"


class HomeAssistant:
    def __init__(self, process):
        self._process = process
        assert json.loads(process.stdout.readline()) is None

    def call(self, *call):
        """Return all entities, after the call."""
        print(json.dumps(call), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())

    def do(self, action, entity, **data):
        self.call(action, {"entity_id": entity, **data})

    def sees(self, entity, patience_s=30, **wanted):
        deadline = time.monotonic() + patience_s
        while not wanted.items() <= (found := self.call("entities").get(entity, {})).items():
            assert time.monotonic() < deadline, (entity, found or sorted(self.call("entities")))
            time.sleep(0.2)
        return found


@contextmanager
def home(python, mosquitto, folder, settings, more_yaml=""):
    """Yield Home Assistant and a board, at one broker. An error in the log fails the test."""
    blueprint = folder / "blueprints/automation/dewpilot.yaml"
    blueprint.parent.mkdir(parents=True)
    shutil.copy(DEVICE_ROOT / "docs/blueprint.yaml", blueprint)
    (folder / "configuration.yaml").write_text(CONFIGURATION + more_yaml, "utf-8")
    with Broker(mosquitto, folder) as broker:
        command = [python, Path(__file__).with_name("serve.py"), folder, str(broker.port)]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        job = make_job(ONLINE | settings | {"mqtt_port": broker.port}, start_unix=int(time.time()))
        with subprocess.Popen(command, **pipes) as process, LiveBoard(job) as board:
            yield HomeAssistant(process), board
    log = (folder / "home-assistant.log").read_text("utf-8").splitlines()
    ours = [line for line in log if " ERROR " in line or " WARNING " in line]
    assert not [line for line in ours if "mqtt" in line or "automation" in line or "templ" in line]


def examples(language):
    guide = (DEVICE_ROOT / "docs/home-assistant.md").read_text("utf-8")
    blocks = guide.split(f"```{language}\n")[1:]
    return [textwrap.dedent(block.partition("```")[0]) for block in blocks]


def test_the_blueprint_carries_sensors_in_and_a_switch_out(python, mosquitto, tmp_path):
    settings = {"fan_switch": "zigbee2mqtt", "fan_plug_topic": "cellar/switch", "rule": "gap"}
    for place in ("indoor", "outdoor"):
        settings |= {place + "_sensor": "mqtt", f"mqtt_{place}_topic": "cellar/" + place}
    with home(python, mosquitto, tmp_path, settings) as (ha, board):
        for name, value, unit in (
            ("in_t", 59, "°F"),
            ("in_rh", 80, "%"),
            ("out_t", 10, "°C"),
            ("out_rh", 50, "%"),
            ("plug_power", 0.023, "kW"),
        ):
            ha.call("set", "sensor." + name, str(value), {"unit_of_measurement": unit})
        ha.sees("sensor.dewpilot_indoor_temperature", 150, state="59.0")
        for state in ("on", "off", "on"):  # The first run is the trial of the timer.
            ha.sees("input_boolean.plug", state=state)
        ha.sees("fan.dewpilot", state="on", preset_mode="auto")
        assert float(ha.sees("sensor.dewpilot_plug_power")["state"]) == 23
        ha.sees("binary_sensor.dewpilot_problem", state="off")

        ha.do("switch.turn_on", "switch.dewpilot_hold")
        ha.sees("input_boolean.plug", state="off")
        ha.do("switch.turn_off", "switch.dewpilot_hold")
        ha.do("fan.turn_on", "fan.dewpilot")
        ha.sees("input_boolean.plug", state="on")
        board.close()
        ha.sees("input_boolean.plug", 10, state="off")

        ha.do("input_boolean.turn_on", "input_boolean.plug")  # Nobody renews this run.
        ha.call("automation.turn_off", {"entity_id": "automation.carry"})
        ha.call("automation.turn_on", {"entity_id": "automation.carry"})
        ha.sees("input_boolean.plug", 70, state="off")


def test_a_cellar_is_at_home_in_the_us_with_the_guide_s_examples(python, mosquitto, tmp_path):
    settings = {"temperature_unit": "F", "second_relay": "dehumidifier", "outdoor_min_c": -30.0}
    settings |= {"extra1_sensor": "ble", "extra1_ble_address": "a4c138000002"}
    settings |= {"extra1_name": 'Damp "{{ corner }}"'}
    dashboard, *automations = examples("yaml")
    listed = "".join("  - " + text.replace("\n", "\n    ").rstrip() + "\n" for text in automations)
    with home(python, mosquitto, tmp_path, settings, listed) as (ha, _):
        ha.sees("switch.dewpilot_hold", 60, state="off")
        ha.sees("sensor.dewpilot_dew_point_gap", unit_of_measurement="°F")
        time.sleep(20)  # for the first readings
        found = ha.call("entities")
        inside, outside, gap = (
            float(found[f"sensor.dewpilot_{name}"]["state"])
            for name in ("indoor_dew_point", "outdoor_dew_point", "dew_point_gap")
        )
        assert gap == pytest.approx(inside - outside, abs=0.4)
        for word in dashboard.split():
            assert ".dewpilot" not in word or word in found
        assert 'dewpilot Damp "{{ corner }}" humidity' in [
            it.get("friendly_name") for it in found.values()
        ]
        assert "sensor.dewpilot_dehumidifier_run_time" in found

        for number, value in (("margin_of_the_adaptive_rule", 2), ("dehumidifier_starts_at", 65)):
            ha.do("number.set_value", "number.dewpilot_" + number, value=value)
            ha.sees("number.dewpilot_" + number, state=str(float(value)))
        for preset in ("off", "on", "auto"):
            ha.do("fan.set_preset_mode", "fan.dewpilot", preset_mode=preset)
            ha.sees("fan.dewpilot", preset_mode=preset)

        ha.call("set", "binary_sensor.cellar_window", "on", {})
        ha.sees("sensor.dewpilot_why", state="On hold")
        ha.call("set", "binary_sensor.cellar_window", "off", {})
        ha.sees("switch.dewpilot_hold", state="off")
        ha.call("set", "sensor.cellar_radon", "450", {})
        ha.sees("switch.dewpilot_demand_for_air", state="on")


def test_a_german_terrarium_has_its_mister_and_units(python, mosquitto, tmp_path):
    with home(python, mosquitto, tmp_path, {"role": "habitat", "language": "de"}) as (ha, _):
        ha.sees("number.dewpilot_tag_untergrenze", 60, unit_of_measurement="%")
        ha.sees("binary_sensor.dewpilot_befeuchter", device_class="running")
        assert not [name for name in ha.call("entities") if "fan" in name or "lufter" in name]
