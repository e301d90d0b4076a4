"""The station: each step reads the sensors, decides, switches, draws, and feeds the watchdog."""

import os

import machine
from micropython import const

from . import inputs, schema, serial_line, storage
from .clock import Clock
from .logbook import Logbook
from .relays import Relays
from .sensing.bus import Bus
from .sensing.sensors import Sensors
from .transient import borrow

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from .air import Air
    from .control.calibration import Calibration
    from .display.screen import Screen
    from .schema.values import Settings

_LONGEST_SLEEP_S = const(30)
_RESTART_DELAY_S = const(2)  # for the answer to whoever asked
_RESET_CAUSES = ("unknown", "power", "restart", "watchdog", "deep sleep", "soft")


class Station:
    def __init__(self, chosen: "Settings", watchdog: machine.WDT) -> None:
        self.chosen = chosen
        self.settings = settings = schema.complete(chosen)
        self._relays = Relays(settings)
        self.feed_watchdog = watchdog.feed
        self._bus = _main_bus(settings)
        self.clock = Clock(settings, self._bus)
        self.sensors = Sensors(settings, self._bus)
        self._logbook = logbook = Logbook(settings, self.clock)
        self.controller = logbook.controller
        self.history, self.events, self.notices = logbook.history, logbook.events, logbook.notices
        self.save, self.notify = logbook.save, logbook.notify
        self.screen: Screen | None = None
        self.calibration: Calibration | None = None
        self.network: dict[str, Any] = {}
        self.samples = 0
        cause = machine.reset_cause()
        self.reset_cause = _RESET_CAUSES[cause if cause < len(_RESET_CAUSES) else 0]
        self.wake: Callable[[], object] = self._step_from_interrupt
        self.on_long_press: Callable[[], object] = self.toggle_manual
        self._button: inputs.Button | None = None
        self._hold: inputs.HoldContact | None = None
        self._holds = False
        self._sample_at = 0
        self._decide_at: int | None = None
        self._restart_at: int | None = None
        self._sampling = False
        self._changed = False  # by the owner or an input, since the last step began
        self._busy = True  # no interrupt may step
        self._failure: Exception | None = None

    def begin(self, settings_damage: "str | None", crashed_with: str) -> None:
        """Take note of how the last run ended, and start the display and the inputs."""
        from . import __version__

        self.events.add("start", f"{self.reset_cause}, version {__version__}")
        if _take_request(storage.SEEN_PATH):
            self._logbook.acknowledge()
        if settings_damage:
            self.notify("settings", "restored", "restored: " + settings_damage)
        if crashed_with:
            self.notify("crash", crashed_with)
        if self.reset_cause == "watchdog":
            self.notify("watchdog", "")
        if self.reset_cause in ("power", "watchdog"):
            self._logbook.count_reset()
        if self._bus and self.settings["display"] != "none":
            try:
                from .display.screen import Screen

                self.screen = Screen(self, self._bus)
            except (ImportError, OSError, ValueError) as error:  # its files are missing or damaged
                self.notify("storage", "failed", f"the display is off: {error}")
        if self.settings["button_pin"] is not None:
            self._button = inputs.Button(self.settings["button_pin"], self._touch)
        if self.settings["hold_pin"] is not None and self.settings["role"] != "display":
            self._hold = inputs.HoldContact(self.settings["hold_pin"], self._touch)
            self.controller.assume_hold()
        if _take_request(storage.CALIBRATE_PATH):
            self.start_calibration()
        self._busy = False

    def step(self) -> int:
        """Do what is due, and return the milliseconds until more is."""
        self._busy = True
        if self._failure:
            raise self._failure
        now = self.clock.advance()
        if self._restart_at is not None and now >= self._restart_at:
            self.stop()
            self.save()
            machine.reset()
        changed, self._changed = self._changed, False  # what comes later gets a step of its own
        self._answer_button()
        if now >= self._sample_at:
            self._sample_at = now + self.settings["sample_s"]
            self._sampling = True
            self.sensors.start(now)
        sensors_ms = self.sensors.step(now)
        sampled = self._sampling and not self.sensors.sampling
        if self._hold and self._hold.holds(now) != self._holds:  # not every change interrupts
            self._holds, changed = not self._holds, True
        news = sampled or changed or (self._decide_at is not None and now >= self._decide_at)
        if news:
            self._decide(now, sampled)
        screen_ms = self.screen.step(news) if self.screen else None
        self.feed_watchdog()
        due = _earliest(now + _LONGEST_SLEEP_S, self._sample_at, self._decide_at, self._restart_at)
        wait_ms = _earliest(self.clock.ms_until(due), sensors_ms, screen_ms)
        self._busy = False
        return 0 if self._changed else max(0, wait_ms)

    def stop(self) -> None:
        """Switch the relays off, and keep interrupts from switching them on again."""
        self._busy = True
        self._relays.off()

    def restart(self) -> None:
        self._restart_at = self.clock.advance() + _RESTART_DELAY_S
        self._touch()

    @property
    def restarting(self) -> bool:
        return self._restart_at is not None

    def change_settings(self, changes: "Settings") -> bool:
        """Check, store and apply. True if that takes a restart. Raises SettingsError or OSError."""
        return bool(borrow("firmware.reconfigure").apply(self, changes))

    def settings_changed(self) -> None:
        self._sample_at = min(self._sample_at, self.clock.uptime + self.settings["sample_s"])
        self.controller.settings_changed()
        if self.screen:
            self.screen.settings_changed()
        self._touch()

    def set_manual(self, mode: str, minutes: "int | None" = None) -> None:
        """Run or stop the fan by hand for a time ("on", "off"), or end that ("auto")."""
        minutes = minutes or self.settings["manual_min"]
        self.controller.set_manual(mode, self.clock.advance(), minutes)
        self.events.add("manual", mode if mode == "auto" else f"{mode} for {minutes} min")
        self._touch()

    def toggle_manual(self) -> None:
        if self.settings["role"] != "display":
            self.set_manual("on" if self.controller.mode == "auto" else "auto")

    def start_calibration(self) -> None:
        from . import calibrating

        self.calibration = calibrating.start(self)
        self.controller.calibrating = True
        self._touch()

    def stop_calibration(self) -> None:
        self.calibration = None
        self.controller.calibrating = False
        self._touch()

    def acknowledge(self) -> None:
        """The owner has seen the notices."""
        self._logbook.acknowledge()
        self._touch()

    def show_crash(self, error: Exception) -> None:
        if self.screen:
            self.screen.show_message(("Fan off:", type(error).__name__, "Restarting"))
            self.screen.step(True)

    def _decide(self, now: int, sampled: bool) -> None:
        sensors, controller = self.sensors, self.controller
        indoor = sensors.indoor.air
        outdoor: Air | None = sensors.outdoor.air if sensors.outdoor else None
        wall_c = sensors.wall.temperature if sensors.wall else None
        controller.update(now, self.clock.minute(), indoor, outdoor, wall_c, self._holds)
        self._relays.switch(controller.fan, controller.second)
        self._decide_at = controller.wake_at
        for gauge in sensors.gauges:
            self._logbook.watch(gauge)
            if self._decide_at is None or (gauge.expires_at or self._decide_at) < self._decide_at:
                self._decide_at = gauge.expires_at
        if sampled:
            self._sampling = False
            self.samples += 1
            fan, reason = controller.fan, controller.reason
            print(serial_line.format(self.clock.unix(), now, indoor, outdoor, wall_c, fan, reason))
            self._logbook.add_sample(indoor, outdoor)
            if self.calibration and controller.calibrating:
                from . import calibrating

                calibrating.add_sample(self, self.calibration)

    def _answer_button(self) -> None:
        press = self._button.take() if self._button else 0
        if press == inputs.LONG:
            self.on_long_press()
            if self.screen:
                self.screen.long_press()
        elif press == inputs.SHORT and self.screen:
            self.screen.press()

    def _touch(self) -> None:
        """Something has changed: step soon."""
        self._changed = True
        self.wake()

    def _step_from_interrupt(self) -> None:
        # A pin's handler runs inside the loop's sleep_ms, which it has no way to cut short.
        if self._busy:
            return
        try:
            while self._changed:
                self.step()
        except Exception as error:  # a handler's exception would only be printed
            self.stop()
            self._failure = error


def _main_bus(settings: "Settings") -> "Bus | None":
    i2c_sensor = settings["indoor_sensor"] not in ("dht22", "sht75")
    if i2c_sensor or settings["ds3231"] or settings["display"] != "none":
        return Bus(0, settings["sda_pin"], settings["scl_pin"], 400_000, settings["chip"])
    return None


def _take_request(path: str) -> bool:
    try:
        os.remove(path)
    except OSError:
        return False
    return True


def _earliest(first: int, *others: "int | None") -> int:
    for other in others:
        if other is not None and other < first:
            first = other
    return first
