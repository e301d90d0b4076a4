"""A program on mqtt_client, for either interpreter: it echoes in/X to out/X and prints events."""

import asyncio
import json
import sys

sys.path.insert(0, sys.argv[1])
from mqtt_client import Client

job = json.loads(sys.argv[2])
inbox = []


def tell(*event):
    print(json.dumps(event))


def on_message(topic, payload, retained):
    tell("message", topic, None if payload is None else len(payload), retained)
    if payload is not None:
        inbox.append(("out" + topic[2:], payload))


async def session():
    tell("subscribed", await client.subscribe("in/#"))
    await client.publish("status", "online", retain=True)
    await client.publish("unit", "°F")
    await client.publish("pieces", lambda: ("g/m³" * 100 for _ in range(40)))
    while True:
        while inbox:
            await client.publish(*inbox.pop(0))
        if job.get("flood"):
            await client.publish("flood", lambda: (b"x" * 4096 for _ in range(4096)))
        await asyncio.sleep(0.01)


async def open_stream():
    tell("attempt", client.status)
    return await asyncio.open_connection("127.0.0.1", job["port"])


client = Client(
    "echo",
    open_stream,
    on_message,
    user=job.get("user", ""),
    password=job.get("password", ""),
    will=("status", "offline"),
    keepalive_s=job.get("keepalive_s", 60),
)
client.retry_s = (0.01, 0.05)
client.timeout_s = job.get("timeout_s", 10)
asyncio.run(client.run(session))
