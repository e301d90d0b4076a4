"""The other side of the broker: Eclipse Paho, which shares no code with the client under test."""

import queue
import time

import paho.mqtt.client as paho

from dewpilot.simulator.live.board import LOOPBACK

PATIENCE_S = 20  # reached only by a failing test


def first(items, wanted):
    """The next item of a queue that `wanted` accepts."""
    deadline = time.monotonic() + PATIENCE_S
    passed = []
    while time.monotonic() < deadline:
        try:
            item = items.get(timeout=0.5)
        except queue.Empty:
            continue
        if wanted(item):
            return item
        passed.append(getattr(item, "payload", item))
    raise AssertionError(f"it never came; the last to come were {passed[-2:]}")


class Peer:
    """Hears every topic."""

    def __init__(self, port, login=None):
        self.messages = queue.Queue()
        subscribed = queue.Queue()
        self._paho = paho.Client(paho.CallbackAPIVersion.VERSION2)
        if login:
            self._paho.username_pw_set(*login)
        self._paho.on_message = lambda _, __, message: self.messages.put(message)
        self._paho.on_subscribe = lambda *_: subscribed.put(True)
        self._paho.connect(LOOPBACK, port)
        self._paho.subscribe("#")
        self._paho.loop_start()
        subscribed.get(timeout=PATIENCE_S)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._paho.disconnect()
        self._paho.loop_stop()

    def send(self, topic, payload, retain=False):
        self._paho.publish(topic, payload, qos=1, retain=retain).wait_for_publish(PATIENCE_S)

    def next_on(self, topic):
        return first(self.messages, lambda message: message.topic == topic)
