"""What has happened, and when."""

from ..answers import json_list

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from firmware.logbook.events import Event, Events

    from ..http import Request, Response
    from ..site import Site


async def read(site: "Site", _: "Request") -> "Response":
    return json_list("events", _dated(site.status.events), {})


def _dated(events: "Events") -> "Iterator[dict[str, Any]]":
    """An event from before the clock was set gets its time from the event that tells of that."""
    ends = _run_ends(events.read())
    end, started = 0, None
    for number, (time, clock_set, code, detail) in enumerate(events.read()):
        event: dict[str, Any] = {"code": code, "detail": detail}
        event["time" if clock_set else "uptime_s"] = time
        if not clock_set:
            while end <= number:
                end, started = next(ends)
            if started:
                event["time"] = started + time
        yield event


def _run_ends(events: "Iterator[Event]") -> "Iterator[tuple[int, int | None]]":
    """For each row of undated events: the number of the next, and its start's time if known."""
    uptime = None
    for number, (time, clock_set, code, detail) in enumerate(events):
        if uptime is not None and (clock_set or code == "start" or time < uptime):
            seconds = detail.partition(" ")[0]
            yield number, time - int(seconds) if code == "clock" and seconds.isdigit() else None
        uptime = None if clock_set else time
    while True:
        yield 1 << 20, None
