"""Keeps a plug as it is wanted, and tells what it has confirmed.

Every "on" carries a timer and is renewed, so that a dead board stops the fan.
"""

import asyncio

from micropython import const

from ..http_client import HttpError
from .line import TIMER_S, Line, PlugError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.outputs.plug import Plug
    from firmware.status import Status

    from .line import Make

_RENEW_S = const(60)
_SOON_S = const(10)
_OFFLINE_S = const(1)
_MOST_FAILURES = const(3)  # in a row: one lost packet is no trouble
_BY_HAND_S = const(300)
_LEAST_WATTS = 0.5
_IDLE_S = const(120)


class Keeper:
    def __init__(self, status: "Status", plug: "Plug") -> None:
        self._status = status
        self._plug = plug
        self._line = Line(status, plug.name)
        self._make: Make | None = None
        self._left_on: bool | None = None  # None while that is unknown
        self._switched_at = self._by_hand_until = self._drew_at = self._failures = 0
        self._wish = False
        self._counter_wh: int | None = None

    async def run(self) -> None:
        wished = asyncio.ThreadSafeFlag()
        self._plug.on_wish = wished.set
        while True:
            wait_s = await self._try_round() if self._status.network.address else _OFFLINE_S
            try:
                await asyncio.wait_for_ms(wished.wait(), 1000 * wait_s)
            except asyncio.TimeoutError:
                pass

    async def _try_round(self) -> int:
        """Returns the seconds until the next."""
        plug, trouble = self._plug, "plug_refused"
        try:
            wait_s = await self._round()
            self._failures = 0
            return wait_s
        except HttpError as error:
            trouble = trouble if str(error) == "not_http" else "plug_silent"
        except PlugError as error:
            trouble = str(error)
        except (ValueError, TypeError, KeyError, IndexError, AttributeError):  # it is no such plug
            pass
        self._failures += 1
        if trouble != "plug_silent":
            self._make, plug.heard_at = None, self._status.clock.advance()
        if self._failures >= _MOST_FAILURES or trouble == "plug_password":
            plug.watts = None
            reason: Any = trouble
            plug.tell(False, reason)
        return _RENEW_S if trouble == "plug_password" else _SOON_S

    async def _round(self) -> int:
        plug, clock = self._plug, self._status.clock
        make = self._make = self._make or await self._introduce()
        if plug.wanted != self._wish:
            self._wish, self._by_hand_until = plug.wanted, 0
        was_on = True
        if plug.wanted or self._left_on is False:  # otherwise "off" goes out first
            was_on, by_itself = await self._look(make)
            timed_out = not was_on and clock.advance() - self._switched_at >= TIMER_S - _SOON_S
            if self._left_on == (not was_on) and not (by_itself or timed_out):
                self._by_hand_until = 0 if was_on == plug.wanted else clock.advance() + _BY_HAND_S
        now = clock.advance()
        by_hand = now < self._by_hand_until
        on = plug.wanted and not by_hand
        if on or was_on:
            await self._switch(make, on)
        self._left_on, plug.heard_at = on, now
        if not (on and was_on) or plug.watts is None or plug.watts >= _LEAST_WATTS:
            self._drew_at = now
        idle = plug.name == "fan" and now - self._drew_at >= _IDLE_S
        plug.tell(on, "plug_by_hand" if by_hand else "plug_no_power" if idle else None)
        return _SOON_S if on != was_on else _RENEW_S  # a meter takes a moment to follow

    async def _switch(self, make: "Make", on: bool) -> None:
        self._left_on, self._switched_at = None, self._status.clock.advance()
        try:
            await make.switch(on)
        except PlugError as error:
            if on and str(error) == "plug_refused":  # it may be on with no timer
                await make.switch(False)
            raise
        if (await self._look(make))[0] != on:
            raise PlugError("plug_refused")

    async def _look(self, make: "Make") -> "tuple[bool, bool]":
        """Read the meter. Returns whether it is on, and whether it came to that by itself."""
        plug = self._plug
        on, by_itself, watts, watt_hours = await make.state()
        plug.watts = watts if watts is not None and 0 <= watts < 1e5 else None
        if watt_hours is not None and 0 <= watt_hours < 1e9:
            before, self._counter_wh = self._counter_wh, int(watt_hours)
            if before is not None:  # a plug that restarts may count from anywhere lower
                plug.watt_hours += max(0, self._counter_wh - before)
        return on, by_itself

    async def _introduce(self) -> "Make":
        if self._status.settings.at(self._plug.name, "switch") == "shelly":
            from . import shelly

            return await shelly.introduce(self._line)
        from . import tasmota

        return await tasmota.introduce(self._line)
