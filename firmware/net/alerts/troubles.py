"""What needs the owner, and when it is over. One trouble is one message, however it flaps."""

from . import outbox

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from firmware.status import Status

    from .watch import Watch

_LASTS_CHECKS = 10  # of a minute each; they need not be in a row
_CALM_S = 3600
_CALM_WEATHER_S = 86_400  # or frost would come and go with every night
_MOST_BAD_STARTS = 3
_FROST_C = 2
_MOULD_STEPS = ((1, "mould.raised"), (3, "mould.high"))  # as on the display
_NOT_WORTH_A_MESSAGE = "clock_unset sensors_disagree indoor_signal outdoor_signal plug_by_hand"


def review(status: "Status", watch: "Watch") -> None:
    now = status.clock.uptime
    if not watch.stored:
        outbox.load(watch)
        watch.bad_starts += bool(status.crashed_with or status.reset_cause in ("power", "watchdog"))
    if now >= _CALM_S:
        watch.bad_starts = 0
    present = list(_present(status, watch))
    for key in set(present + watch.open + list(watch.seen)):
        seen = watch.seen.setdefault(key, [0, 0])
        if key in present:
            seen[:] = [seen[0] + 1, now]
            if key not in watch.open and (seen[0] >= _LASTS_CHECKS or key == "resets"):
                watch.open.append(key)
                watch.waiting.append((key, status.clock.local() or 0))
        elif now - seen[1] >= (_CALM_WEATHER_S if key[:5] in ("frost", "mould") else _CALM_S):
            del watch.seen[key]
            if key in watch.open:
                watch.open.remove(key)
                watch.waiting.append((key + ".over", status.clock.local() or 0))
    outbox.save(watch)


def _present(status: "Status", watch: "Watch") -> "Iterator[str]":
    for sensor in status.sensors:
        key = "sensor." + sensor.place
        if sensor.fault and (sensor.fault != "starting" or key in watch.open):
            yield key
    for code in status.decision.warnings:
        if code not in _NOT_WORTH_A_MESSAGE.split():
            yield code
    if watch.bad_starts > _MOST_BAD_STARTS:
        yield "resets"
    for sensor in (status.indoor, status.wall) if status.wall else (status.indoor,):
        t = sensor.temperature
        if "frost" in watch.open if t is None else t <= _FROST_C:  # unknown is not over
            yield "frost"
    for index, key in _MOULD_STEPS:
        if status.decision.mould_index >= index and status.settings.role != "habitat":
            yield key
