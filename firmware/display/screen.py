"""Which page is on show, how bright, and where on the panel."""

from micropython import const

from firmware.board.memory import import_temporarily
from firmware.settings.values import minute_of_day

from .canvas import Canvas
from .panel import Panel
from .view import View, calibrating

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from firmware.board.bus import Bus
    from firmware.commands import Commands
    from firmware.status import Status

_ATTENTION_S = const(120)  # a press holds the page, at full brightness, for this long
_REDRAW_S = const(40)  # keeps the time of day moving between rare samples
_SHIFT_S = const(600)
_ORBIT = ((1, 0), (2, 0), (2, 1), (1, 1), (0, 1), (0, 0))
_DAY_S = const(86400)


class Screen:
    def __init__(self, status: "Status", commands: "Commands", bus: "Bus") -> None:
        self._commands = commands
        self._status = status
        self._settings = status.settings
        self._panel = Panel(status.settings, bus)
        self.canvas = Canvas(self._panel.driver, self._panel.driver.height)
        self._view = View(status)
        self._pages = fitting_pages(self._view)
        self.page = self._pages[0]
        self._part = 0
        self._parts = 1
        self._loaded: tuple[str, Any] = ("", None)
        self._alerts: list[tuple[str, str, str]] = []
        self._message: Sequence[str] | None = None
        self._asleep = False
        self._shift = -1
        self._attended_until: int | None = status.clock.uptime + _ATTENTION_S
        self._turn_at: int | None = None
        self._draw_at = 0
        self._read_settings()

    def step(self, news: bool) -> "int | None":
        """Draw if there is news. Returns the ms until the page is to turn by itself, or None."""
        status = self._status
        if status.chosen is not self._chosen:
            self._read_settings()
        if status.message is not self._message:
            self.canvas.discard()  # half a page, if the message is that drawing it failed
            self._message = status.message
            self._part = self._draw_at = 0
        if news or status.clock.uptime >= self._draw_at:
            self._update(status.clock.uptime)
        return None if self._turn_at is None else status.clock.ms_until(self._turn_at)

    def press(self, long: bool) -> None:
        """Wake the display, or else turn the page. Turning past the alerts acknowledges them."""
        self._attend()
        if long:
            if self._view.has_relay:
                self._go_home()  # which shows what became of the fan
        elif self._panel.present and not self._asleep:
            if self._loaded[0] == "alerts" and self._loaded[1] and self._part + 1 == self._parts:
                self._commands.acknowledge()
                if self._status.calibration and not calibrating(self._status):
                    self._commands.stop_calibration()
            self._turn()

    def _read_settings(self) -> None:
        settings, self._chosen = self._settings, self._status.chosen
        self._view.read_settings()
        self._sleep = minute_of_day(settings.display_sleep)
        self._night_min = (minute_of_day(settings.display_wake) - self._sleep) % 1440
        self._panel.driver.upside_down = settings.display_upside_down
        self._panel.driver.restart()
        self._draw_at = 0

    def _attend(self) -> None:
        self._attended_until = self._status.clock.uptime + _ATTENTION_S
        self._draw_at = 0
        self._panel.driver.restart()  # whoever presses at a dark panel shouldn't have to wait

    def _update(self, now: int) -> None:
        status, panel = self._status, self._panel
        local = status.clock.local()
        self._view.note_extremes((now if local is None else local) // _DAY_S)
        self._follow_alerts()
        if self._attended_until is not None and now >= self._attended_until:
            self._attended_until = None
            if self._view.has_relay and self._settings.button_pin is not None:
                self._go_home()
        attended = self._attended_until is not None
        night = local is not None and (local // 60 - self._sleep) % 1440 < self._night_min
        self._asleep = night and not (attended or self._message or calibrating(status))
        if self._asleep:
            self._turn_at = None
            panel.send(0)
        else:
            self._draw(now)
            panel.send(100 if attended else self._settings.display_brightness)
        self._draw_at = min(now + _REDRAW_S, self._turn_at or now + _REDRAW_S)

    def _follow_alerts(self) -> None:
        alerts = self._view.alerts()
        if alerts != self._alerts:
            news = any(alert not in self._alerts for alert in alerts)
            self._alerts = alerts
            if news or self.page == "alerts":
                self._go_home()

    def _go_home(self) -> None:
        self.page = "alerts" if self._alerts else self._pages[0]
        self._part = 0
        self._turn_at = None

    def _turn(self) -> None:
        self._part = (self._part + 1) % self._parts
        if self._part == 0 and self._loaded[0] == self.page:
            order = (["alerts"] if self._alerts else []) + self._pages
            self.page = order[(order.index(self.page) + 1) % len(order)]

    def _draw(self, now: int) -> None:
        canvas, view = self.canvas, self._view
        if self._turn_at is not None and now >= self._turn_at:
            self._turn_at = None
            self._turn()
        shift = now // _SHIFT_S
        if shift != self._shift:
            self._shift = shift
            canvas.move(*_ORBIT[shift % len(_ORBIT)])
            self._panel.driver.restart()  # nearly free, as the whole picture moves anyway
        name = "calibration" if calibrating(self._status) else self.page
        page = self._load("message" if self._message else name)
        if not page:
            self._parts = _draw_flash_failure(canvas, view, view.has_relay and not self._message)
        elif self._message:
            self._parts = page.draw(canvas, view.say, self._message, self._part)
        else:
            self._parts = page.draw(canvas, view, self._part)
        self._part %= self._parts
        canvas.finish()
        if self._settings.button_pin is not None and not self._message:
            self._turn_at = None
        elif self._turn_at is None:
            self._turn_at = now + self._settings.display_page_s

    def _load(self, name: str) -> "Any":
        """Only the page on show is in memory. None while the flash won't give it."""
        if name != self._loaded[0] or not self._loaded[1]:
            self._loaded = (name, None)
            self._view.forget()
            self._part = 0
            try:
                self._loaded = (name, import_temporarily("firmware.display.pages." + name))
            except OSError:
                pass
        return self._loaded[1]


def _draw_flash_failure(canvas: Canvas, view: View, with_relay: bool) -> int:
    """Here and not among the pages, as it must need nothing from the flash."""
    say, decision = view.say, view.status.decision
    canvas.text(0, 0, say("storage"))
    canvas.text(0, 11, say("storage.detail"))
    if with_relay:  # not in place of a crash's message: the controller's last word is stale
        state = say("on" if decision.fan else "off")
        canvas.text(0, 22, state + ": " + say("why." + decision.reason))
    return 1


def fitting_pages(view: View) -> "list[str]":
    """The modules of pages/ that suit the role, the sensors and the panel, in their order."""
    weather = view.settings.role != "habitat"
    candidates = (
        ("compact" if view.settings.display == "ssd1306_32" else "overview", True),
        ("large", True),
        ("fan", view.has_relay),
        ("plot", True),
        ("extremes", True),
        ("comfort", weather),
        ("pressure", weather and any(sensor.kind.barometer for sensor in view.air_sensors)),
        ("window", view.outdoor is not None),
        ("system", True),
    )
    return [name for name, fits in candidates if fits]
