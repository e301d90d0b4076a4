"""A small MQTT 3.1.1 client for asyncio, on MicroPython and CPython.

    client = Client("porch", lambda: asyncio.open_connection("192.168.1.5", 1883), print)

    async def session():  # started anew on every connection
        await client.subscribe("porch/light/set")
        while True:
            await client.publish("porch/temperature", "21.5")
            await asyncio.sleep(30)

    asyncio.run(client.run(session))

Messages go and come at most once (QoS 0), and the broker keeps nothing between connections.
"""

from .client import Client
from .link import MQTTError

__all__ = ("Client", "MQTTError")
