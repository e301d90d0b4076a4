"""Which page is on show, how bright, and where on the glass."""

from micropython import const

from ..schema.values import minute_of_day
from ..transient import borrow
from . import pages
from .canvas import Canvas
from .link import Link
from .view import View, calibrating

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from ..schema.values import Settings
    from ..sensing.bus import Bus
    from ..station import Station

_ATTENTION_S = const(120)  # a press holds the page, at full brightness, for this long
_REDRAW_S = const(40)  # keeps the time of day moving between rare samples
_SHIFT_S = const(600)
_ORBIT = ((1, 0), (2, 0), (2, 1), (1, 1), (0, 1), (0, 0))
_DAY_S = const(86400)


class Screen:
    def __init__(self, station: "Station", bus: "Bus") -> None:
        self._station = station
        self._settings = station.settings
        self._link = Link(station.settings, bus)
        self.canvas = Canvas(self._link.panel, self._link.panel.height)
        self._view = View(station)
        self._pages = pages.fitting(self._view)
        self.page = self._pages[0]
        self._part = 0
        self._parts = 1
        self._loaded: tuple[str, Any] = ("", None)
        self._alerts: list[tuple[str, str, str]] = []
        self._message: Sequence[str] | None = None
        self._asleep = False
        self._shift = -1
        self._attended_until: int | None = station.clock.uptime + _ATTENTION_S
        self._turn_at: int | None = None
        self._draw_at = 0
        self.settings_changed()

    @property
    def present(self) -> bool:
        return self._link.present

    def step(self, changed: bool) -> "int | None":
        """Draw if there is news. Returns the ms until the page is to turn by itself, or None."""
        clock = self._station.clock
        if changed or clock.uptime >= self._draw_at:
            self._update(clock.uptime)
        return None if self._turn_at is None else clock.ms_until(self._turn_at)

    def press(self) -> None:
        """Wake the display, or else turn the page. Turning past the alerts acknowledges them."""
        station = self._station
        self._attend()
        if self._asleep or not self.present:
            return
        if self._loaded[0] == "alerts" and self._loaded[1] and self._part + 1 == self._parts:
            station.acknowledge()
            if station.calibration and not calibrating(station):
                station.stop_calibration()
        self._turn()

    def long_press(self) -> None:
        """Wake the display, on a page that shows what became of the fan."""
        self._attend()
        if self._view.has_relay:
            self._go_home()

    def show_message(self, lines: "Sequence[str] | None") -> None:
        """Show these lines in place of the pages, until None is given."""
        self.canvas.discard()  # half a page, if the message is that drawing it failed
        self._message = lines
        self._part = self._draw_at = 0

    def settings_changed(self) -> None:
        settings = self._settings
        self._view.read_settings()
        self._sleep = minute_of_day(settings["display_sleep"])
        self._night_min = (minute_of_day(settings["display_wake"]) - self._sleep) % 1440
        self._link.panel.upside_down = settings["display_upside_down"]
        self._link.panel.restart()
        self._draw_at = 0

    def _attend(self) -> None:
        self._attended_until = self._station.clock.uptime + _ATTENTION_S
        self._draw_at = 0
        self._link.panel.restart()  # whoever presses at a dark panel shouldn't have to wait

    def _update(self, now: int) -> None:
        station, link = self._station, self._link
        local = station.clock.local()
        self._view.note_extremes((now if local is None else local) // _DAY_S)
        self._follow_alerts()
        if self._attended_until is not None and now >= self._attended_until:
            self._attended_until = None
            if self._view.has_relay and self._settings["button_pin"] is not None:
                self._go_home()
        attended = self._attended_until is not None
        night = local is not None and (local // 60 - self._sleep) % 1440 < self._night_min
        self._asleep = night and not (attended or self._message or calibrating(station))
        if self._asleep:
            self._turn_at = None
            link.send(0)
        else:
            self._draw(now)
            link.send(100 if attended else self._settings["display_brightness"])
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
            self._link.panel.restart()  # nearly free, as the whole picture moves anyway
        name = "calibration" if calibrating(self._station) else self.page
        page = self._load("message" if self._message else name)
        if not page:
            self._parts = _draw_flash_failure(canvas, view, view.has_relay and not self._message)
        elif self._message:
            self._parts = page.draw(canvas, view.say, self._message, self._part)
        else:
            self._parts = page.draw(canvas, view, self._part)
        self._part %= self._parts
        canvas.finish()
        if self._settings["button_pin"] is not None and not self._message:
            self._turn_at = None
        elif self._turn_at is None:
            self._turn_at = now + self._settings["display_page_s"]

    def _load(self, name: str) -> "Any":
        """Only the page on show is in memory. None while the flash won't give it."""
        if name != self._loaded[0] or not self._loaded[1]:
            self._loaded = (name, None)
            self._view.forget()
            self._part = 0
            try:
                self._loaded = (name, borrow("firmware.display.pages." + name))
            except OSError:
                pass
        return self._loaded[1]


def _draw_flash_failure(canvas: Canvas, view: View, with_relay: bool) -> int:
    """Here and not among the pages, as it must need nothing from the flash."""
    say, controller = view.say, view.station.controller
    canvas.text(0, 0, say("storage"))
    canvas.text(0, 11, say("storage.detail"))
    if with_relay:  # not in place of a crash's message: the controller's last word is stale
        state = say("on" if controller.fan else "off")
        canvas.text(0, 22, state + ": " + say("why." + controller.reason))
    return 1


def show_only(settings: "Settings", bus: "Bus", lines: "Sequence[str]") -> None:
    """Show one message, where there is no station to run a Screen."""
    link = Link(settings, bus)
    canvas = Canvas(link.panel, link.panel.height)
    borrow("firmware.display.pages.message").draw(canvas, str, lines, 0)
    canvas.finish()
    link.send(settings["display_brightness"])
