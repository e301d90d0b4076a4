"""The board at an MQTT broker: its state out, commands and the outdoor reading in.

Messages are only noted as they come, and acted on at the next tick, so that a flood of them
costs the control loop and the flash no more than a trickle. The code that acts is borrowed, as
the heap has no room for all of it at once.
"""

import asyncio
import os

import machine
from micropython import const

from firmware.transient import borrow
from mqtt_client import Client

from .lookup import Lookup

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.station import Station

    from .mqtt_outdoor import OutdoorTopic

_BIRTH_TOPIC = "homeassistant/status"  # whatever the discovery prefix
_COMMANDS = "firmware.net.mqtt_commands"
_LONGEST_COMMAND = const(32)
_TICK_MS = const(500)
_MOST_FAILURES = const(40)  # ticks in a row
_KEEPALIVE_S = const(60)
_STATE_AGAIN_S = const(5)  # an entity misses what was sent before Home Assistant had made it


async def run(station: "Station", online: "Callable[[], bool]") -> None:
    await _Bridge(station, online).run()


class _Bridge:
    def __init__(self, station: "Station", online: "Callable[[], bool]") -> None:
        settings = station.settings
        board = machine.unique_id().hex()  # not the name, which may change or be taken twice
        self._station = station
        self._online = online
        self._id = "dewpilot_" + board
        self._topic = station.network["mqtt_topic"] = "dewpilot/" + board
        self._lookup = Lookup(station, settings["mqtt_host"])
        self._command_names: tuple[str, ...] = borrow(_COMMANDS).names(settings["role"])
        self._commands: dict[str, bytes | None] = {}  # the latest of each name
        self._refusal: str | None = None
        self._outdoor: OutdoorTopic | None = None
        if station.sensors.outdoor and settings["outdoor_sensor"] == "mqtt":
            from . import mqtt_outdoor

            self._outdoor = mqtt_outdoor.OutdoorTopic(settings, station.sensors.outdoor)
        self._published: tuple[object, ...] | None = None
        self._announce_at: int | None = None
        self._repeat_at: int | None = None
        self._client = Client(
            self._id,
            self._open_stream,
            self._on_message,
            user=settings["mqtt_user"],
            password=settings["mqtt_password"],
            will=(self._topic + "/status", "offline"),
            keepalive_s=_KEEPALIVE_S,
        )

    async def run(self) -> None:
        """Be connected whenever Wi-Fi is, without waiting out a pause or a dead connection."""
        while True:
            self._show_status("waiting for Wi-Fi")
            while not self._online():
                await asyncio.sleep(1)
            client = asyncio.create_task(self._client.run(self._session))
            try:
                while self._online() and not client.done():
                    self._show_status(self._client.status)
                    await asyncio.sleep(1)
                if client.done():
                    await client  # raises what ended it
            finally:
                client.cancel()

    def _show_status(self, status: str) -> None:
        if status != self._station.network.get("mqtt"):
            self._station.network["mqtt"] = status
            print("mqtt:", status)

    async def _open_stream(self) -> "Any":
        address = self._lookup.address()
        self._lookup.failed()  # until the session shows otherwise
        return await asyncio.open_connection(address, self._station.settings["mqtt_port"])

    def _on_message(self, topic: str, payload: "bytes | None", retained: bool) -> None:
        if self._outdoor and topic in self._outdoor.topics:
            self._outdoor.take(topic, payload, retained)
        elif retained:
            pass  # an old command would undo newer ones at each connection, or restart for ever
        elif topic == _BIRTH_TOPIC:
            if payload == b"online" and self._announce_at is None:
                # At a random time, since every device in the house has heard the same.
                self._announce_at = self._station.clock.advance() + 1 + os.urandom(1)[0] % 4
        elif topic.startswith(self._topic + "/set/"):
            name = topic.rpartition("/")[2]
            if name in self._command_names:
                self._commands[name] = payload if len(payload or b"") <= _LONGEST_COMMAND else None
            else:
                self._refusal = "there is no command called " + name[:40]

    async def _session(self) -> None:
        self._lookup.worked()
        self._commands.clear()  # what came as the last connection ended may be hours old
        if self._outdoor:
            self._outdoor.forget_unread()
        await self._subscribe()
        self._announce_at = 0
        failures = 0
        while True:
            try:
                await self._tick()
                failures = 0
            except MemoryError:  # the web server's clients may have the heap for a moment
                failures += 1
                if failures == _MOST_FAILURES:
                    raise  # better offline than online with old numbers
            await asyncio.sleep_ms(_TICK_MS)

    async def _tick(self) -> None:
        """One long job at most, so that the control loop gets its turn between two."""
        station = self._station
        now = station.clock.advance()
        if self._outdoor:
            self._outdoor.deliver(now, station.clock.unix())
            station.network["mqtt_outdoor"] = self._outdoor.note
        if self._repeat_at is not None and now >= self._repeat_at:
            self._published = self._repeat_at = None
        if self._announce_at is not None and now >= self._announce_at:
            await self._announce()
        elif self._published and self._commands:
            self._refusal = borrow(_COMMANDS).obey(station, self._commands)
            self._commands.clear()
            self._published = None  # Home Assistant shows no change until the state confirms it
        elif self._news() != self._published:
            await self._publish_state()

    async def _subscribe(self) -> None:
        settings = self._station.settings
        topics = list(self._outdoor.topics) if self._outdoor else []
        if settings["mqtt_commands"]:
            topics.append(self._topic + "/set/+")
        if settings["mqtt_discovery"]:
            topics.append(_BIRTH_TOPIC)
        for topic in topics:
            if not await self._client.subscribe(topic):
                self._refusal = "the broker refuses to pass on " + topic

    def _news(self) -> "tuple[object, ...]":
        """A change in any of these is worth a message of its own."""
        station = self._station
        rule, outdoor = station.controller, station.sensors.outdoor
        return (
            (station.samples, len(station.notices), station.chosen, self._refusal),
            (rule.reason, rule.mode, rule.fan, rule.second),
            # A reading from a topic comes, and runs out, between two samples.
            self._outdoor and outdoor and (outdoor.air, self._outdoor.note),
        )

    async def _announce(self) -> None:
        if self._station.settings["mqtt_discovery"]:
            await self._publish_config()
        await self._publish_state()  # first, or "online" would bring back the old numbers
        await self._client.publish(self._topic + "/status", "online", True)
        self._announce_at = None
        self._repeat_at = self._station.clock.advance() + _STATE_AGAIN_S

    async def _publish_config(self) -> None:
        settings, address = self._station.settings, self._station.network.get("address")
        config = borrow("firmware.net.mqtt_discovery").config
        topic = f"{settings['mqtt_discovery']}/device/{self._id}/config"
        await self._client.publish(topic, config(settings, self._id, self._topic, address), True)

    async def _publish_state(self) -> None:
        news = self._news()
        message = borrow("firmware.net.mqtt_state").state(
            self._station, self._command_names, self._refusal
        )
        await self._client.publish(self._topic + "/state", message)
        self._published = news
