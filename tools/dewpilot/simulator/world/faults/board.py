"""What goes wrong with the board. Each function begins a fault, and returns what would end it."""

from ..esp32.soc import HARD_RESET
from ..esp32.time import TICKS_PERIOD
from ..timeline import SECOND

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..world import World

    Undo = Callable[[], object] | None

INJECTED = "injected fault"  # the message of the exception that "crash" raises

_CLOCK_STEP_S = 400 * 86400 + 7 * 3600
_LATEST_WRAP_S = 1800


def _display_unplugged(world: "World", duration_s: float) -> "Undo":
    panel: Any = world.panel
    chips = world.board.bus(world.settings["sda_pin"], world.settings["scl_pin"]).chips
    if panel not in chips:
        return None
    chips.remove(panel)
    panel.power_up()
    return lambda: chips.append(panel)


def _display_dip(world: "Any", duration_s: float) -> "Undo":
    world.panel.power_up()
    return None


def _power_cut(world: "World", duration_s: float) -> "Undo":
    world.board.cut_power(duration_s)
    return None


def _clock_step(world: "World", duration_s: float) -> "Undo":
    rtc = world.board.rtc
    rtc.set(world.unix() + _CLOCK_STEP_S)
    return lambda: rtc.set(world.unix())


def _ticks_wrap(world: "World", duration_s: float) -> "Undo":
    world.board.ticks_offset_ms = TICKS_PERIOD - int(1000 * min(duration_s, _LATEST_WRAP_S))
    world.board.reset(HARD_RESET)
    return None


def _flash(state: str) -> "Callable[[World, float], Undo]":
    def begin(world: "World", duration_s: float) -> "Undo":
        setattr(world.flash, state, True)
        return lambda: setattr(world.flash, state, False)

    return begin


def _settings_damaged(world: "World", duration_s: float) -> "Undo":
    board = world.board

    def damage() -> None:
        board.on_reset.remove(damage)
        files = [("/settings.json", b'{"version": 1, "sett\xff\xff\xff')]
        if not world.job["chosen"]:  # the board has no settings to damage: give it some
            files.append(("/settings.good.json", b'{"version": 1, "settings": {}}'))
        try:
            for path, content in files:
                with board.open(path, "wb") as file:
                    file.write(content)
        except OSError:
            pass  # another fault has the flash

    board.on_reset.append(damage)
    return _power_cut(world, 1)


def _at_next_sample(world: "World", action: "Callable[[], object]") -> "Callable[[], object]":
    """Act inside the firmware's step, as it prints a sample. Returns what stops that."""
    listeners = world.board.on_serial

    def listen(line: str) -> None:
        if line.startswith("reading"):
            action()

    listeners.append(listen)
    return lambda: listen in listeners and listeners.remove(listen)  # type: ignore[func-returns-value]


def _crash(world: "World", duration_s: float) -> "Undo":
    def fail() -> None:
        raise RuntimeError(INJECTED)

    return _at_next_sample(world, fail)


def _hang(world: "World", duration_s: float) -> "Undo":
    def block() -> None:
        stop()
        while True:
            world.board.timeline.advance(SECOND)

    stop = _at_next_sample(world, block)
    return None


def _tank_empty(world: "World", duration_s: float) -> "Undo":
    world.catch_up()
    world.room.has_water = False
    return lambda: setattr(world.room, "has_water", True)


FAULTS: "dict[str, tuple[Callable[[World, float], Undo], str]]" = {
    "display-unplugged": (_display_unplugged, "the display is pulled out, and put back at the end"),
    "display-dip": (_display_dip, "its supply dips once: it answers, but is dark"),
    "tank-empty": (_tank_empty, "a terrarium's humidifier has no water"),
    "power-cut": (_power_cut, "the board has no power"),
    "clock-step": (_clock_step, "the clock leaps 400 days and 7 hours ahead, and back at the end"),
    "ticks-wrap": (_ticks_wrap, "a restart, after which ticks_ms wraps within half an hour"),
    "flash-full": (_flash("full"), "no write finds room"),
    "flash-broken": (_flash("broken"), "every read and write of the flash fails"),
    "settings-damaged": (_settings_damaged, "the settings file is damaged during a power cut"),
    "crash": (_crash, "every sample ends in an unexpected exception"),
    "hang": (_hang, "the loop blocks, until the watchdog restarts the board"),
}
