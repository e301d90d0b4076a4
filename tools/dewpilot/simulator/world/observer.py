"""Watches a run from outside: the room, its twin with no fan, the serial port and the display."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from .world import World

ROW_S = 600


class Observer:
    """Tells `report` of each finding, as a dict that JSON can carry from another process."""

    def __init__(self, world: "World", report: "Callable[[dict[str, Any]], object]") -> None:
        self._world = world
        self._report = report
        self._twin = world.twin_room()
        self._reading = ""
        self._relay_seconds = (0.0, 0.0)
        self._twin_dries = False
        self._twin_dried_s = 0
        timeline = world.board.timeline
        world.board.on_serial.append(self._heard)
        timeline.every(ROW_S, self._row)
        for label, at_s in world.job["pictures"]:
            self._plan_picture(label, at_s)

    def finish(self) -> None:
        world = self._world
        self._tell("picture", label="", pixels=self._pixels())
        self._tell(
            "totals",
            fan_seconds=world.fan_seconds(),
            fan_starts=world.fan_starts,
            second_seconds=world.second_seconds(),
            second_starts=world.second_starts,
            second_seconds_no_fan=self._twin_dried_s,
            resets=len(world.board.resets),
            mould_index=world.room.mould_index,
            mould_index_no_fan=self._twin.mould_index,
            litres_out=getattr(world.room, "litres_out", None),
            litres_in=getattr(world.room, "litres_in", None),
        )

    def _heard(self, line: str) -> None:
        if line.startswith("reading"):
            self._reading = line
        else:
            self._tell("serial", line=line)

    def _row(self) -> None:
        world, twin = self._world, self._twin
        t, rh, p = world.outdoor_air()
        midway = world.second_of_year() - ROW_S / 2
        twin.step(ROW_S, midway, t, rh, p, False, self._dehumidify_twin())
        before, now = self._relay_seconds, (world.fan_seconds(), world.second_seconds())
        self._relay_seconds = now
        self._tell(
            "row",
            reading=self._reading,
            fan=(now[0] - before[0]) / ROW_S,
            second_relay=(now[1] - before[1]) / ROW_S,
            room=(world.room.temperature, world.room.humidity),
            room_no_fan=(twin.temperature, twin.humidity),
        )
        self._reading = ""

    def _dehumidify_twin(self) -> bool:
        """The twin lacks only the fan, or that would get the credit for a dehumidifier's work."""
        settings, twin = self._world.settings, self._twin
        has_fan = settings["role"] == "cellar" and settings["outdoor_sensor"] != "none"
        if has_fan and settings["second_relay"] == "dehumidifier":
            damp = twin.humidity > settings["dehumidifier_rh"] - 5 * self._twin_dries
            self._twin_dries = damp and twin.temperature >= settings["dehumidifier_min_c"]
            self._twin_dried_s += ROW_S * self._twin_dries
        return self._twin_dries

    def _plan_picture(self, label: str, at_s: float) -> None:
        def take() -> None:
            self._tell("picture", label=label, pixels=self._pixels())

        self._world.board.timeline.at(at_s, lambda: self._world.aside(take))

    def _pixels(self) -> "list[str] | None":
        """At night, the last picture before the display went to sleep."""
        return self._world.panel.pixels(even_asleep=True) if self._world.panel else None

    def _tell(self, kind: str, **finding: object) -> None:
        finding["kind"] = kind
        finding["second"] = round(self._world.board.timeline.seconds)
        self._report(finding)
