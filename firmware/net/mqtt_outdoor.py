"""The outdoor reading from one topic or two, dated and handed to the outdoor gauge.

A message is as old as the time in it says. Without one, a live message is new, and a retained
one may be of any age, so it is not used.
"""

import json
import re

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.schema.field import Settings
    from firmware.sensing.gauge import Gauge

_CLOCK_SKEW_S = const(120)
_OTHER_HALF_S = const(5)  # the wait for the second of two topics
_ISO_8601 = r"(\d+)-(\d+)-(\d+)[T ](\d+):(\d+):(\d+)[.0-9]*(Z|[-+]\d\d:?\d\d)$"


class _Unusable(Exception):
    pass


class OutdoorTopic:
    def __init__(self, settings: "Settings", gauge: "Gauge") -> None:
        t_topic = settings["mqtt_outdoor_topic"]
        rh_topic = settings["mqtt_outdoor_rh_topic"] or t_topic
        self.topics = {t_topic, rh_topic}
        #: "ok", or what was wrong with the last message.
        self.note = "no message yet"
        self._sources = ((t_topic, "mqtt_outdoor_t_key"), (rh_topic, "mqtt_outdoor_rh_key"))
        self._settings = settings
        self._gauge = gauge
        self._latest: dict[str, tuple[float, int]] = {}  # value, and when it was measured
        self._stamps: dict[str, int | None] = {}
        self._heard: set[str] = set()  # topics with news for the gauge
        self._deliver_at = 0

    def take(
        self, topic: str, payload: "bytes | None", retained: bool, now: int, unix: "int | None"
    ) -> None:
        settings = self._settings
        try:
            message = _parse(payload)
            keys = [key for source, key in self._sources if source == topic]
            if len(keys) == 2 and not isinstance(message, dict):
                raise _Unusable("one bare value: set mqtt_outdoor_rh_topic as well")
            values = [_number(message, settings[key]) for key in keys]
            stamp = _unix_time(_find(message, settings["mqtt_outdoor_time_key"]))
            age_s = _age_s(stamp, retained, unix)
            if age_s >= settings["mqtt_outdoor_max_age_s"]:
                raise _Unusable(f"the message is {age_s // 60} min old")
        except _Unusable as error:
            self.note = str(error)
            return
        if stamp is not None and stamp == self._stamps.get(topic):
            return  # a repeat is no newer, and bears nothing out
        if keys[0] in self._latest and now - age_s < self._latest[keys[0]][1] - _CLOCK_SKEW_S:
            return  # overtaken
        self._stamps[topic] = stamp
        for key, value in zip(keys, values):
            self._latest[key] = (value, now - age_s)
        if not self._heard:
            self._deliver_at = now + _OTHER_HALF_S
        self._heard.add(topic)

    def deliver(self, now: int) -> None:
        """Offer the gauge what has been taken, once it is whole."""
        if not self._heard or (self._heard != self.topics and now < self._deliver_at):
            return
        self._heard.clear()
        self.note = "waiting for the other topic"
        if len(self._latest) < 2:
            return
        (t, t_at), (rh, rh_at) = (self._latest[key] for _, key in self._sources)
        measured_at = min(t_at, rh_at)
        if now - measured_at >= self._settings["mqtt_outdoor_max_age_s"]:
            return
        t = _celsius(t, self._settings["mqtt_outdoor_unit"])
        gauge = self._gauge
        trusted = gauge.offer(measured_at, t, rh)
        if not trusted and gauge.fault not in (None, "erratic"):
            # There is no reading to compare it with, and the next may be an hour away.
            trusted = gauge.offer(measured_at, t, rh)
        gauge.refresh(now)
        self.note = "ok" if trusted else f"{t:.4g} °C and {rh:.4g} % are not trusted"


def _celsius(t: float, unit: str) -> float:
    if unit == "F":
        return (t - 32) / 1.8
    return t - 273.15 if unit == "K" else t


def _parse(payload: "bytes | None") -> "Any":
    if payload is None:
        raise _Unusable("the message is over 2 kB")
    try:
        return json.loads(payload.decode().lstrip("\ufeff"))
    except (ValueError, RuntimeError):  # the second: nested too deeply
        raise _Unusable("the message is neither JSON nor a number")


def _find(message: "Any", path: str) -> "Any":
    """What is at a key, or at nested keys with dots between them; None if nothing is."""
    if isinstance(message, dict) and path in message:
        return message[path]
    for key in path.split("."):
        message = message.get(key) if isinstance(message, dict) else None
    return message


def _number(message: "Any", path: str) -> float:
    """The number at a key, or the message itself if that is bare. Some senders quote numbers."""
    value = _find(message, path) if isinstance(message, dict) else message
    try:
        if not isinstance(value, bool):
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise _Unusable(f"the message has no number as {path}")


def _age_s(stamp: "int | None", retained: bool, unix: "int | None") -> int:
    if stamp is not None and unix is not None and stamp <= unix + _CLOCK_SKEW_S:
        return max(0, unix - stamp)
    if not retained:
        return 0
    if stamp is None:
        raise _Unusable("the retained message has no time")
    if unix is None:
        raise _Unusable("the retained message waits for the clock")
    raise _Unusable("the retained message is from the future")


def _unix_time(stamp: "Any") -> "int | None":
    """From seconds or milliseconds since 1970, or from ISO 8601 with its zone."""
    if stamp is None:
        return None
    if isinstance(stamp, str) and len(stamp) <= 40:  # a long one would overflow re's stack
        match = re.match(_ISO_8601, stamp)
        if match:
            year, month, day, hour, minute, second = (int(match.group(i)) for i in range(1, 7))
            zone = str(match.group(7))
            if zone != "Z":
                minute -= int(zone[0] + "1") * (60 * int(zone[1:3]) + int(zone[-2:]))
            return 86_400 * _days(year, month, day) + 3600 * hour + 60 * minute + second
    try:
        number = int(float(stamp) if isinstance(stamp, str) and "." in stamp else stamp)
    except (TypeError, ValueError, OverflowError):
        raise _Unusable("the time is neither Unix time nor ISO 8601 with a zone")
    return number // 1000 if number > 100_000_000_000 else number


def _days(year: int, month: int, day: int) -> int:
    """Days since 1970, in years that begin in March, which puts the leap day last."""
    year, month = divmod(12 * year + month - 3, 12)
    leap_days = year // 4 - year // 100 + year // 400
    return 365 * year + leap_days + (153 * month + 2) // 5 + day - 719_469
