"""mqtt_client on CPython and on MicroPython, against mosquitto and against broken brokers."""

import asyncio
import json
import queue
import socket
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from dewpilot import DEVICE_ROOT
from dewpilot.bench.network.broker import Broker
from dewpilot.simulator.live.board import LOOPBACK
from mqtt_client import Client, MQTTError
from tests.firmware.net.mqtt.support import PATIENCE_S, Peer, first

LIB = DEVICE_ROOT / "lib"
CONNACK = b"\x20\x02\x00\x00"


@pytest.fixture
def broker(mosquitto, tmp_path):
    with Broker(mosquitto, tmp_path) as running:
        yield running


class Echo:
    def __init__(self, interpreter, job):
        script = Path(__file__).parent / "upy" / "echo.py"
        command = [*interpreter, script, LIB, json.dumps(job)]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8")
        self._lines = queue.Queue()
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self):
        with self.process.stdout as lines:
            for line in lines:
                self._lines.put(line)

    def next(self, kind):
        return json.loads(first(self._lines, lambda line: line.startswith(f'["{kind}"')))[1:]

    def failure(self):
        """Why the client is trying again."""
        while (status := self.next("attempt")[0]) == "connecting":
            pass
        return status


@pytest.fixture(params=["cpython", "micropython"])
def start(request):
    if request.param == "cpython":
        interpreter = [sys.executable, "-uSB"]
    else:
        interpreter = [request.getfixturevalue("micropython"), "-X", "heapsize=128k"]
    started = []

    def start(**job):
        started.append(Echo(interpreter, job))
        return started[-1]

    yield start
    for echo in started:
        echo.process.kill()
        echo.process.wait()


@pytest.fixture
def listener():
    with socket.create_server((LOOPBACK, 0)) as listener:
        listener.settimeout(PATIENCE_S)
        yield listener


def test_messages_pass_both_ways_whatever_their_text_or_size(start, broker):
    with Peer(broker.port) as peer:
        peer.send("in/old", "kept", retain=True)
        echo = start(port=broker.port)
        assert echo.next("message") == ["in/old", 4, True]
        assert peer.next_on("unit").payload == b"\xc2\xb0F"
        assert peer.next_on("pieces").payload.decode() == "g/m³" * 4000

        # A packet's length takes one more byte from 128 on; 2048 is the most that is held.
        for payload in (b"", bytes(range(117)), bytes(range(118)), b"x" * 2038):
            peer.send("in/Küh!", payload)
            assert peer.next_on("out/Küh!").payload == payload
            assert echo.next("message") == ["in/Küh!", len(payload), False]

        for size in (2039, 300_000):  # the second is more than MicroPython's whole heap
            peer.send("in/Küh!", b"x" * size)
            assert echo.next("message") == ["in/Küh!", None, False]
        peer.send("in/after", "still here")
        assert peer.next_on("out/after").payload == b"still here"

        echo.process.kill()
        assert peer.next_on("status").payload == b"offline"
    with Peer(broker.port) as latecomer:
        will = latecomer.next_on("status")
        assert (will.payload, will.retain) == (b"offline", True)


def test_login(start, mosquitto, tmp_path):
    password = 'a=b"c&d+e°'
    with Broker(mosquitto, tmp_path, ("jürgen", password)) as broker:
        assert start(port=broker.port, user="jürgen", password=password).next("subscribed")
        wrong = start(port=broker.port, user="jürgen", password="guess")
        assert wrong.failure() == "wrong user name or password"


def test_it_comes_back_after_the_broker_restarts(start, broker):
    echo = start(port=broker.port)
    echo.next("subscribed")
    broker.kill()
    assert echo.failure() == "connection lost"
    broker.start()
    with Peer(broker.port) as peer:
        assert peer.next_on("status").payload == b"online"
        peer.send("in/again", "hello")
        assert peer.next_on("out/again").payload == b"hello"


def test_pings_find_a_hung_broker(start, broker):
    echo = start(port=broker.port, keepalive_s=1, timeout_s=0.5)
    echo.next("subscribed")
    broker.freeze()
    assert echo.failure() == "the broker does not answer"
    broker.thaw()
    assert echo.next("subscribed") == [True]


def test_a_broker_that_stops_reading_ends_the_connection(start, listener):
    echo = start(port=listener.getsockname()[1], flood=True, timeout_s=0.5)
    with listener.accept()[0] as connection:
        connection.recv(100)
        connection.sendall(CONNACK)
        connection.recv(100)
        connection.sendall(b"\x90\x03\x00\x01\x80")
        assert echo.next("subscribed") == [False]
        assert echo.failure() == "the broker does not answer"


def test_rubbish_is_named_and_survived(start, listener):
    echo = start(port=listener.getsockname()[1])
    for rubbish, status in [
        (b"HTTP/1.1 400 Bad Request\r\n\r\n", "the answer is not MQTT"),
        (b"\x20\x00", "the answer is not MQTT"),
        (b"\x30\x03\x00\x01a", "the answer is not MQTT"),  # a message before the login's answer
        (b"\x20\x02\x00\x03", "the broker is unavailable"),
        (CONNACK + b"\x30\xff\xff\xff\xff\x01", "the answer is not MQTT"),  # endless length
        (CONNACK + b"\x30\x03\x00\x09a", "the answer is not MQTT"),  # topic beyond its packet
        (CONNACK + b"\x30\x00", "the answer is not MQTT"),
        (CONNACK + b"\x30\x04\x00\x02\xff\xfe", "the answer is not MQTT"),  # topic not UTF-8
        (CONNACK + b"\x32\x05\x00\x01a\x00\x01", "the answer is not MQTT"),  # QoS 1, unasked
    ]:
        with listener.accept()[0] as connection:
            connection.recv(100)
            connection.sendall(rubbish)
            assert echo.failure() == status, rubbish


def test_the_pause_doubles_up_to_its_limit(monkeypatch):
    pauses = []

    async def refuse():
        raise OSError

    async def sleep(seconds):
        pauses.append(seconds)
        if len(pauses) == 8:
            raise EOFError

    monkeypatch.setattr(asyncio, "sleep", sleep)
    client = Client("id", refuse)
    with pytest.raises(EOFError):
        asyncio.run(client.run(None))
    assert pauses == [1, 2, 4, 8, 16, 32, 60, 60]
    assert (client.connected, client.status) == (False, "the broker can't be reached")


def test_a_mistake_in_the_session_is_raised_not_retried(broker):
    client = Client("id", lambda: asyncio.open_connection(LOOPBACK, broker.port))
    sizes = iter((3, 4))
    for topic, payload, complaint in [
        ("a/#", "", "not a usable topic"),
        ("", "", "not a usable topic"),
        ("a", lambda: ["x" * next(sizes)], "changed its length"),
    ]:
        with pytest.raises(ValueError, match=complaint):
            asyncio.run(client.run(lambda t=topic, p=payload: client.publish(t, p)))
    with pytest.raises(MQTTError, match="not connected"):
        asyncio.run(client.publish("a", "b"))


def test_package_json_lists_every_file():
    package = LIB / "mqtt_client"
    urls = json.loads((package / "package.json").read_text(encoding="utf-8"))["urls"]
    assert urls == [[f"mqtt_client/{p.name}", p.name] for p in sorted(package.glob("*.py"))]
