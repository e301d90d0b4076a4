"""Plugs that run Tasmota."""

from ..http_client import quote
from .line import TIMER_S, PlugError, content

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .line import Line, Make, State


async def introduce(line: "Line") -> "Make":
    plug = _Tasmota(line)
    if not line.session.generation:
        await plug.command("PowerOnState 0")  # start off; and 5 would turn PulseTime about
        line.session.generation = 1
    return plug


class _Tasmota:
    def __init__(self, line: "Line") -> None:
        self._line = line

    async def command(self, text: str) -> "Any":
        password = self._line.password
        login = password and "&user=admin&password=" + quote(password)
        answer = content(await self._line.get("/cm?cmnd=" + quote(text) + login))
        if "WARNING" in answer:
            raise PlugError("plug_password")
        return answer

    async def switch(self, on: bool) -> None:
        if on:  # each time, as the owner may have changed it
            pulse = str(100 + TIMER_S)
            if pulse not in str(await self.command("PulseTime " + pulse)):
                raise PlugError("plug_refused")
        await self.command("Power On" if on else "Power Off")

    async def state(self) -> "State":
        answer = await self.command("Power")
        word = answer.get("POWER") or answer["POWER1"]
        on = word == "ON"
        if word not in ("ON", "OFF"):  # the owner has renamed them
            on = word == (await self.command("StateText2"))["StateText2"]
        meter = (await self.command("Status 10")).get("StatusSNS", {}).get("ENERGY", {})
        watts, kwh = _first(meter.get("Power")), _first(meter.get("Total"))
        return on, False, watts, None if kwh is None else 1000 * kwh


def _first(channels: "Any") -> "Any":
    return channels[0] if isinstance(channels, list) else channels
