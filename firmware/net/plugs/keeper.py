"""Keeps a plug as it is wanted, and tells what it has confirmed.

Every "on" carries a timer and is renewed, so that a dead board stops the fan.
"""

from micropython import const

from ..http_client import HttpError
from .line import TIMER_S, Line, PlugError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable
    from typing import Any

    from firmware.outputs.plug import Plug
    from firmware.status import Status

    from .line import Make
    from .session import Session

_RENEW_S = const(60)
_SOON_S = const(10)
_MOST_FAILURES = const(3)  # in a row: one lost packet is no trouble
_BY_HAND_S = const(300)
_LEAST_WATTS = 0.5
_IDLE_S = const(120)


class Keeper:
    def __init__(
        self,
        status: "Status",
        plug: "Plug",
        session: "Session",
        introduce: "Callable[[Line], Awaitable[Make]]",
    ) -> None:
        self._status = status
        self._plug = plug
        self._session = session
        self._line = Line(status, plug.name, session)
        self._introduce = introduce

    async def round(self) -> int:
        """Returns the seconds until the next."""
        plug, session, trouble = self._plug, self._session, "plug_refused"
        try:
            wait_s = await self._follow()
            session.failures = 0
            return wait_s
        except HttpError as error:
            trouble = trouble if str(error) == "not_http" else "plug_silent"
        except PlugError as error:
            trouble = str(error)
        except (ValueError, TypeError, KeyError, IndexError, AttributeError):  # it is no such plug
            pass
        session.failures += 1
        if trouble != "plug_silent":
            session.generation, plug.heard_at = 0, self._status.clock.advance()
        if session.failures >= _MOST_FAILURES or trouble == "plug_password":
            plug.watts = None
            reason: Any = trouble
            plug.tell(False, reason)
        return _RENEW_S if trouble == "plug_password" else _SOON_S

    async def _follow(self) -> int:
        plug, session, clock = self._plug, self._session, self._status.clock
        make = await self._introduce(self._line)
        if plug.wanted != session.wish:
            session.wish, session.by_hand_until = plug.wanted, 0
        was_on = True
        if plug.wanted or session.left_on is False:  # otherwise "off" goes out first
            was_on, by_itself = await self._look(make)
            timed_out = not was_on and clock.advance() - session.switched_at >= TIMER_S - _SOON_S
            if session.left_on == (not was_on) and not (by_itself or timed_out):
                session.by_hand_until = 0 if was_on == plug.wanted else clock.advance() + _BY_HAND_S
        now = clock.advance()
        by_hand = now < session.by_hand_until
        on = plug.wanted and not by_hand
        if on or was_on:
            await self._switch(make, on)
        session.left_on, plug.heard_at = on, now
        if not (on and was_on) or plug.watts is None or plug.watts >= _LEAST_WATTS:
            session.drew_at = now
        idle = plug.name == "fan" and now - session.drew_at >= _IDLE_S
        plug.tell(on, "plug_by_hand" if by_hand else "plug_no_power" if idle else None)
        return _SOON_S if on != was_on else _RENEW_S  # a meter takes a moment to follow

    async def _switch(self, make: "Make", on: bool) -> None:
        self._session.left_on, self._session.switched_at = None, self._status.clock.advance()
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
        plug, session = self._plug, self._session
        on, by_itself, watts, watt_hours = await make.state()
        plug.watts = watts if watts is not None and 0 <= watts < 1e5 else None
        if watt_hours is not None and 0 <= watt_hours < 1e9:
            before, session.counter_wh = session.counter_wh, int(watt_hours)
            if before is not None:  # a plug that restarts may count from anywhere lower
                plug.watt_hours += max(0, session.counter_wh - before)
        return on, by_itself
