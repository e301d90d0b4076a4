"""The board at an MQTT broker: its state out, commands and the outdoor reading in.

Messages are only noted as they come, and acted on at the next tick, so that a flood of them
costs the control loop and the flash no more than a trickle.
"""

import asyncio
import json
import os

import machine
from micropython import const

from mqtt_client import Client

from .lookup import Lookup
from .mqtt_commands import Commands
from .mqtt_state import state

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.station import Station

    from .mqtt_outdoor import OutdoorTopic

_TICK_MS = const(500)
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
        self._birth_topic = (settings["mqtt_discovery"] or "homeassistant") + "/status"
        self._lookup = Lookup(station, settings["mqtt_host"])
        self._commands = Commands(station)
        self._outdoor: OutdoorTopic | None = None
        if station.sensors.outdoor and settings["outdoor_sensor"] == "mqtt":
            from . import mqtt_outdoor

            self._outdoor = mqtt_outdoor.OutdoorTopic(settings, station.sensors.outdoor)
        self._announce_at: int | None = None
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
        clock = self._station.clock
        if self._outdoor and topic in self._outdoor.topics:
            self._outdoor.take(topic, payload, retained, clock.advance(), clock.unix())
        elif retained:
            pass  # an old command would undo newer ones at each connection, or restart for ever
        elif topic == self._birth_topic:
            if payload == b"online" and self._announce_at is None:
                # At a random time, since every device in the house has heard the same.
                self._announce_at = clock.advance() + 1 + os.urandom(1)[0] % 4
        elif topic.startswith(self._topic + "/set/"):
            self._commands.take(topic[len(self._topic) + 5 :], payload)

    async def _session(self) -> None:
        station, client, outdoor = self._station, self._client, self._outdoor
        self._lookup.worked()
        self._show_status(client.status)
        if station.settings["mqtt_commands"]:
            await client.subscribe(self._topic + "/set/+")
        if station.settings["mqtt_discovery"]:
            await client.subscribe(self._birth_topic)
        self._announce_at = 0
        clock_was_set = published = repeat_at = None
        while True:
            now = station.clock.advance()
            if outdoor:
                clock_set = station.clock.unix() is not None
                if clock_set != clock_was_set:  # brings a retained message again, to be dated
                    clock_was_set = clock_set
                    for topic in outdoor.topics:
                        if not await client.subscribe(topic):
                            outdoor.note = "the broker refuses " + topic
                outdoor.deliver(station.clock.advance())
                station.network["mqtt_outdoor"] = outdoor.note
            if self._announce_at is not None and now >= self._announce_at:
                published = self._news()
                await self._announce()
                repeat_at = station.clock.advance() + _STATE_AGAIN_S
            if repeat_at is not None and now >= repeat_at:
                published = repeat_at = None
            if self._commands.obey() or self._news() != published:
                published = self._news()
                await self._publish_state()
            await asyncio.sleep_ms(_TICK_MS)

    def _news(self) -> "tuple[object, ...]":
        """A change in any of these is worth a message of its own."""
        station = self._station
        rule = station.controller
        return station.samples, rule.reason, rule.mode, len(station.notices), station.chosen

    async def _announce(self) -> None:
        station = self._station
        self._announce_at = None
        if station.settings["mqtt_discovery"]:
            from .mqtt_discovery import config

            topic = f"{station.settings['mqtt_discovery']}/device/{self._id}/config"
            address = station.network.get("address")
            await self._client.publish(
                topic, lambda: config(station.settings, self._id, self._topic, address), True
            )
        await self._publish_state()  # first, or "online" would bring back the old numbers
        await self._client.publish(self._topic + "/status", "online", True)

    async def _publish_state(self) -> None:
        message = json.dumps(state(self._station, self._commands.refusal))
        await self._client.publish(self._topic + "/state", message)
