"""Which page is on show, how bright, and where on the panel."""

from micropython import const

from firmware.board import memory
from firmware.board.imports import import_temporarily, temporary_imports
from firmware.settings.values import minute_of_day

from .alerts import alerts, calibrating
from .extremes import widen
from .panel import Panel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from firmware.board.bus import Bus
    from firmware.commands import Commands
    from firmware.status import Status

    from .alerts import Alert
    from .extremes import Extremes
    from .painter import Painter

_ATTENTION_S = const(120)  # a press holds the page, at full brightness, for this long
_REDRAW_S = const(40)  # keeps the time of day moving between rare samples
_SHIFT_S = const(600)
_ORBIT = ((1, 0), (2, 0), (2, 1), (1, 1), (0, 1), (0, 0))
_DAY_S = const(86400)
_ROOM_TO_PAINT = const(13_000)
_ROOM_TO_KEEP_PAINTER = const(30_000)
_AGAIN_MS = const(1000)  # after a picture that the heap had no room for


class Screen:
    def __init__(self, status: "Status", commands: "Commands", bus: "Bus") -> None:
        self._commands = commands
        self._status = status
        self._settings = status.settings
        self._panel = Panel(status.settings, bus)
        self.painter: Painter | None = None
        self._has_relay = status.settings.role != "display"
        self._extremes: Extremes = {}
        self._day = 0
        self._pages = fitting_pages(status)
        self.page = self._pages[0]
        self._part = 0
        self._parts = 1
        self._shown = ""  # the page that was last to be painted
        self._legible = False  # and whether the flash gave it
        self._alerts: list[Alert] = []
        self._message: Sequence[str] | None = None
        self._asleep = False
        self._shift = -1
        self._attended_until: int | None = status.clock.uptime + _ATTENTION_S
        self._turn_at: int | None = None
        self._draw_at = 0
        self._read_settings()
        self._load(self.page)
        if not self.painter:
            raise OSError("its files can't be read")

    def step(self, news: bool) -> "int | None":
        """Draw if there is news. Returns the ms until the page is to turn by itself, or None."""
        status = self._status
        if status.chosen is not self._chosen:
            self._read_settings()
        if status.message is not self._message:
            self._message = status.message
            self._part = self._draw_at = 0
        if news or status.clock.uptime >= self._draw_at:
            try:
                self._update(status.clock.uptime)
            except MemoryError:  # a job of the network has the heap for now
                self.painter, self._draw_at = None, 0
                return _AGAIN_MS
        return None if self._turn_at is None else status.clock.ms_until(self._turn_at)

    def press(self, long: bool) -> None:
        """Wake the display, or else turn the page. Turning past the alerts acknowledges them."""
        self._attend()
        if long:
            if self._has_relay:
                self._go_home()  # which shows what became of the fan
        elif self._panel.present and not self._asleep:
            if self._shown == "alerts" and self._legible and self._part + 1 == self._parts:
                self._commands.acknowledge()
                if self._status.calibration and not calibrating(self._status):
                    self._commands.stop_calibration()
            self._turn()

    def _read_settings(self) -> None:
        settings, self._chosen = self._settings, self._status.chosen
        self.painter = None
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
        self._note_extremes((now if local is None else local) // _DAY_S)
        self._follow_alerts()
        if self._attended_until is not None and now >= self._attended_until:
            self._attended_until = None
            if self._has_relay and self._settings.button_pin is not None:
                self._go_home()
        attended = self._attended_until is not None
        night = local is not None and (local // 60 - self._sleep) % 1440 < self._night_min
        self._asleep = night and not (attended or self._message or calibrating(status))
        if self._asleep:
            self._turn_at = None
        if self._asleep or not self._draw(now):
            panel.send(0)
        else:
            panel.send(100 if attended else self._settings.display_brightness)
        self._draw_at = min(now + _REDRAW_S, self._turn_at or now + _REDRAW_S)

    def _note_extremes(self, day: int) -> None:
        if day != self._day:
            self._day = day
            self._extremes.clear()
        for sensor in self._status.sensors:
            if sensor.air:
                widen(self._extremes, sensor.place, sensor.air.temperature, sensor.air.humidity)

    def _follow_alerts(self) -> None:
        before, self._alerts = self._alerts, alerts(self._status)
        if before != self._alerts and (
            self.page == "alerts" or [alert for alert in self._alerts if alert not in before]
        ):
            self._go_home()

    def _go_home(self) -> None:
        self.page = "alerts" if self._alerts else self._pages[0]
        self._part = 0
        self._turn_at = None

    def _turn(self) -> None:
        self._part = (self._part + 1) % self._parts
        if self._part == 0 and self._shown == self.page:
            order = (["alerts"] if self._alerts else []) + self._pages
            self.page = order[(order.index(self.page) + 1) % len(order)]

    def _draw(self, now: int) -> bool:
        """False if not even a painter can be had: then a dark panel is better than a stale one."""
        if self._turn_at is not None and now >= self._turn_at:
            self._turn_at = None
            self._turn()
        name = "calibration" if calibrating(self._status) else self.page
        self._load("message" if self._message else name)
        if self.painter:
            shift = now // _SHIFT_S
            if shift != self._shift:
                self._shift = shift
                self._panel.driver.restart()  # nearly free, as the whole picture moves anyway
            x, y = _ORBIT[shift % len(_ORBIT)]
            self.painter.canvas.move(x, y)
            self._parts = self.painter.paint(self._part)
            self._part %= self._parts
        if self._settings.button_pin is not None and not self._message:
            self._turn_at = None
        elif self._turn_at is None:
            self._turn_at = now + self._settings.display_page_s
        painted = self.painter is not None
        if self._status.network.late_ms is not None and not memory.has_room(_ROOM_TO_KEEP_PAINTER):
            self.painter = None  # the network's jobs need its heap
        return painted

    def _load(self, name: str) -> None:
        """The painter of the page before stays if the flash fails, to tell of that."""
        if name != self._shown:
            self._shown, self._part, self._legible = name, 0, False
        if self.painter and self._legible:
            return
        if self.painter:
            self.painter.page = None
        if not memory.has_room(_ROOM_TO_PAINT):
            raise MemoryError  # before the heap grows for it
        try:
            with temporary_imports():  # the page is loaded within, to share the painter's modules
                from .painter import Painter

                try:
                    page = import_temporarily("firmware.display.pages." + name)
                except OSError:
                    page = None
            self.painter = Painter(self._status, self._panel.driver, self._extremes, name, page)
        except OSError:
            page = None
        self._legible = page is not None


def fitting_pages(status: "Status") -> "list[str]":
    """The modules of pages/ that suit the role, the sensors and the panel, in their order."""
    settings = status.settings
    weather = settings.role != "habitat"
    candidates = (
        ("compact" if settings.display == "ssd1306_32" else "overview", True),
        ("large", True),
        ("fan", settings.role != "display"),
        ("plot", True),
        ("extremes", True),
        ("comfort", weather),
        ("pressure", weather and [sensor for sensor in status.sensors if sensor.kind.barometer]),
        ("window", status.outdoor),
        ("system", True),
    )
    return [name for name, fits in candidates if fits]
