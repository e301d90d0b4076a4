"""Plays messages to the outdoor topic's reader, on either interpreter."""

import json
import sys

from firmware import schema
from firmware.net.mqtt_outdoor import OutdoorTopic
from firmware.sensing.gauge import Gauge

SETTINGS = schema.complete({"outdoor_sensor": "mqtt", "mqtt_host": "b", "mqtt_outdoor_topic": "t"})


def play(chosen, messages, until):
    """Each message is (uptime, Unix time or None, topic, payload, retained)."""
    settings = dict(SETTINGS, **chosen)
    gauge = Gauge("outdoor", settings)
    gauge.refresh(0)
    outdoor = OutdoorTopic(settings, gauge)
    for now, unix, topic, payload, retained in messages:
        outdoor.deliver(now, unix)
        outdoor.take(topic, None if payload is None else payload.encode(), retained)
        outdoor.deliver(now, unix)
    outdoor.deliver(until, unix and unix + until - now)
    gauge.refresh(until)
    air = gauge.air
    return [air and [round(air.temperature, 2), round(air.humidity, 2)], outdoor.note]


if __name__ == "__main__":
    print(json.dumps([play(*case) for case in json.load(sys.stdin)]))
