"""The whole firmware, on MicroPython, at a real broker."""

import json

from dewpilot.bench.network.broker import Broker
from dewpilot.simulator.job import make_job, steady_weather
from dewpilot.simulator.live.board import LiveBoard
from tests.firmware.net.mqtt.support import Peer, first

LOGIN = ("kellerlüfter", 'a=b"c&d+e')
ONLINE = {"wifi_ssid": "home", "mqtt_host": "broker", "display": "none", "sample_s": 10}


class Device:
    """The board as Home Assistant finds it."""

    def __init__(self, peer):
        self._peer = peer
        message = first(peer.messages, lambda message: message.topic.endswith("/config"))
        self.config_topic = message.topic
        self.config = json.loads(message.payload)
        self.entities = self.config["cmps"]
        self.status_topic = self.config["avty"][0]["t"]

    def state(self, **wanted):
        def matches(message):
            is_state = message.topic == self.config["stat_t"]
            return is_state and wanted.items() <= json.loads(message.payload).items()

        return json.loads(first(self._peer.messages, matches).payload)

    def command(self, name, payload, retain=False):
        self._peer.send(self.entities[name]["cmd_t"], payload, retain)


def test_a_day_with_home_assistant(micropython, mosquitto, tmp_path):
    with Broker(mosquitto, tmp_path, LOGIN) as broker, Peer(broker.port, LOGIN) as peer:
        settings = ONLINE | {
            "mqtt_port": broker.port,
            "mqtt_user": LOGIN[0],
            "mqtt_password": LOGIN[1],
            "outdoor_sensor": "mqtt",
            "mqtt_outdoor_topic": "zigbee2mqtt/Draußen",
            "mqtt_outdoor_max_age_s": 900,
        }
        job = make_job(settings, weather=steady_weather(15, 70), clock_set=False)
        peer.send("zigbee2mqtt/Draußen", '{"temperature": 1, "humidity": 30}', retain=True)
        with LiveBoard(job, "micropython", speed=40) as board:
            device = Device(peer)
            assert device.entities["indoor_absolute_humidity"]["unit_of_meas"] == "g/m³"
            assert peer.next_on(device.status_topic).payload == b"online"
            state = device.state(outdoor_topic="the retained message has no time")
            assert (state["outdoor_temperature"], state["fan"]) == (None, "OFF")

            peer.send("zigbee2mqtt/Draußen", '{"temperature": 12, "humidity": 30}')
            assert device.state(fan="ON", reason="drying")["outdoor_temperature"] == 12
            assert board.ask("status")["fan"]

            peer.send("homeassistant/status", "online")
            assert json.loads(peer.next_on(device.config_topic).payload) == device.config

            for name in ("relay_pin", "mqtt_password", "day_low"):
                peer.send(device.entities["mode"]["cmd_t"].replace("mode", name), "2")
                device.state(refused=f"there is no command called {name}")

            # Obeyed when it is sent, but not again when the broker brings it after the restart.
            device.command("target_rh", "40")
            device.state(target_rh=40)
            device.command("restart", "PRESS", retain=True)
            assert peer.next_on(device.status_topic).payload == b"offline"
            assert peer.next_on(device.status_topic).payload == b"online"
            peer.send("zigbee2mqtt/Draußen", '{"temperature": 12, "humidity": 30}')
            device.state(target_rh=40, outdoor_temperature=12, reset_cause="restart")

            board.skip(300)
            peer.next_on(device.config_topic)  # a skip hears no socket, so it connects again
            assert device.state()["outdoor_temperature"] == 12
            board.skip(600)
            device.state(outdoor_temperature=None, fan="OFF", problems="outdoor:stale")
            assert board.ask("status")["resets"] == 1
            assert not any(LOGIN[1] in line or "Error" in line for line in board.serial)
        with Peer(broker.port, LOGIN) as latecomer:
            kept = [latecomer.messages.get(timeout=5).topic for _ in range(4)]
    assert device.config_topic in kept
    assert device.config["stat_t"] not in kept


def test_an_outdoor_message_shows_without_waiting_for_a_sample(mosquitto, tmp_path):
    with Broker(mosquitto, tmp_path) as broker, Peer(broker.port) as peer:
        outdoor = {"outdoor_sensor": "mqtt", "mqtt_outdoor_topic": "garden", "sample_s": 600}
        job = make_job(ONLINE | outdoor | {"mqtt_port": broker.port})
        with LiveBoard(job, speed=10):
            device = Device(peer)
            for degrees in (12, 12.5, 13, 12.5):  # the state's repeat could bring only one
                peer.send("garden", json.dumps({"temperature": degrees, "humidity": 30}))
                device.state(outdoor_temperature=degrees)
            peer.send("garden", "unavailable")
            device.state(outdoor_topic="the message is neither JSON nor a number")
