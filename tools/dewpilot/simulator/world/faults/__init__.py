"""Faults, injected from outside the firmware: at the chips, the wires, the flash and the supply."""

from ..chips import wired_model
from . import board, network, sensors, wireless

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..world import World

# A sensor's faults are named after its place, as in "outdoor-unplugged".
KINDS = {
    place + "-" + name: text
    for place in ("indoor", "outdoor", "wall")
    for name, (_, text) in sensors.FAULTS.items()
    if place != "wall" or name not in sensors.NOT_AT_THE_WALL
}
KINDS.update({name: text for name, (_, text) in board.FAULTS.items()})
KINDS.update({name: text for name, (_, text) in network.FAULTS.items()})
KINDS.update(
    {
        place + "-" + name: text
        for place in ("indoor", "outdoor")
        for name, (_, text) in wireless.THERMOMETER_FAULTS.items()
    }
)
KINDS.update({name: text for name, (_, text) in wireless.PLUG_FAULTS.items()})


def obstacle(
    kind: str, settings: "dict[str, Any]", makes: "dict[str, str] | None" = None
) -> "str | None":
    """Why a board with these settings and a job's makes can't have this fault, or None."""
    place, _, name = kind.partition("-")
    if (kind in network.FAULTS or place == "plug") and not settings["wifi_ssid"]:
        return "the board has no Wi-Fi: set wifi_ssid"
    if place == "plug" and settings["fan_switch"] == "relay":
        return "the fan is on no plug: set fan_switch"
    if kind == "plug-moved" and settings["fan_plug_host"].replace(".", "").isdigit():
        return "the plug is given by its address: set fan_plug_host to a name"
    if kind == "plug-nonces-full":
        model = (makes or {}).get("fan") or settings["fan_switch"]
        if model in ("shelly1", "tasmota") or not settings["fan_plug_password"]:
            return "only a newer Shelly with a password has nonces: set fan_plug_password"
    if place == "display" and settings["display"] == "none":
        return "there is no display"
    if place == "tank" and (settings["role"], settings["habitat_output"]) != (
        "habitat",
        "humidifier",
    ):
        return "there is no humidifier: set role=terrarium"
    if place == "wall" and settings["wall_pin"] is None:
        return "there is no wall probe: set wall_pin"
    if place not in ("indoor", "outdoor"):
        return None
    if settings[place + "_sensor"] == "ble":
        if name == "replayed" and not settings[place + "_ble_key"]:
            return f"only an encrypted frame can be known again: set {place}_ble_key"
        possible = name in wireless.SHARED or name in wireless.THERMOMETER_FAULTS
        return None if possible else "it is simulated only for wired sensors"
    if name in wireless.THERMOMETER_FAULTS:
        return f"the {place} sensor is no Bluetooth thermometer"
    model = wired_model(settings, place)
    if not model:
        return f"no {place} sensor is wired"
    if name in sensors.NEEDS and name not in model.OWN_FAULTS:
        return f"the {place} sensor is a {settings[place + '_sensor']}, not {sensors.NEEDS[name]}"
    return None


def inject_all(world: "World") -> None:
    """Plan those that the world's job names."""
    for kind, at_s, duration_s in world.job["faults"]:
        inject(world, kind, at_s, duration_s)


def inject(world: "World", kind: str, at_s: float, duration_s: float) -> None:
    """Plan one of KINDS. Those that are over in a moment take no notice of the duration."""
    makes = world.job["makes"]
    reason = obstacle(kind, world.settings, makes) if kind in KINDS else "there is no such fault"
    if reason:
        raise ValueError(f"{kind}: {reason}")
    timeline = world.board.timeline
    undo: Callable[[], object] | None = None

    def begin() -> None:
        nonlocal undo
        if kind in board.FAULTS:
            undo = board.FAULTS[kind][0](world, duration_s)
        elif kind in network.FAULTS:
            undo = network.FAULTS[kind][0](world.network)
        elif kind in wireless.PLUG_FAULTS:
            if lease := world.leases.get("fan"):  # none, if it is a real server
                undo = wireless.PLUG_FAULTS[kind][0](lease)
        else:
            place, _, name = kind.partition("-")
            fault = sensors.FAULTS.get(name) or wireless.THERMOMETER_FAULTS[name]
            undo = fault[0](world.chips[place])

    timeline.at(at_s, begin)
    timeline.at(at_s + duration_s, lambda: undo and undo())
