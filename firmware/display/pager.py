"""Which page is on show, how bright, and where on the panel."""

from micropython import const

from firmware.settings.values import minute_of_day

from .alerts import alerts, calibrating
from .extremes import widen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.status import Status

    from .glass import Glass

_ATTENTION_S = const(120)  # a press holds the page, at full brightness, for this long
_REDRAW_S = const(40)  # keeps the time of day moving between rare samples
_SHIFT_S = const(600)
_ORBIT = ((1, 0), (2, 0), (2, 1), (1, 1), (0, 1), (0, 0))
_DAY_S = const(86400)


def start(glass: "Glass") -> None:
    _attend(glass)
    _go_home(glass)
    glass.shown = glass.page


def plan(glass: "Glass") -> int:
    """Settle what is to be painted. Returns the brightness in percent; at 0 nothing is."""
    status = glass.status
    settings, now, local = status.settings, status.clock.uptime, status.clock.local()
    while glass.presses:
        _obey_press(glass, glass.presses.pop(0))
    if status.chosen is not glass.chosen:
        glass.chosen, glass.legible, glass.afresh = status.chosen, False, True
    if status.message is not glass.message:
        glass.message, glass.part = status.message, 0
    _note_extremes(glass, (now if local is None else local) // _DAY_S)
    _follow_alerts(glass)
    if glass.attended_until is not None and now >= glass.attended_until:
        glass.attended_until = None
        if settings.role != "display" and settings.button_pin is not None:
            _go_home(glass)
    attended = glass.attended_until is not None
    glass.asleep = _is_night(status, local) and not (
        attended or glass.message or calibrating(status)
    )
    if glass.asleep:
        glass.turn_at = None
    else:
        _follow_clock(glass, now)
    glass.draw_at = min(now + _REDRAW_S, glass.turn_at or now + _REDRAW_S)
    return 0 if glass.asleep else 100 if attended else settings.display_brightness


def _obey_press(glass: "Glass", long: bool) -> None:
    """Wake the display, or else turn the page. Turning past the alerts acknowledges them."""
    status = glass.status
    _attend(glass)
    if long:
        if status.settings.role != "display":
            _go_home(glass)  # which shows what became of the fan
    elif glass.present and not glass.asleep:
        if glass.shown == "alerts" and glass.legible and glass.part + 1 == glass.parts:
            glass.commands.acknowledge()
            if status.calibration and not calibrating(status):
                glass.commands.stop_calibration()
        _turn(glass)


def _attend(glass: "Glass") -> None:
    glass.attended_until = glass.status.clock.uptime + _ATTENTION_S
    glass.afresh = True  # whoever presses at a dark panel shouldn't have to wait


def _is_night(status: "Status", local: "int | None") -> bool:
    if local is None or status.settings.display_sleep == status.settings.display_wake:
        return False
    sleep = minute_of_day(status.settings.display_sleep)
    night_min = (minute_of_day(status.settings.display_wake) - sleep) % 1440
    return (local // 60 - sleep) % 1440 < night_min


def _note_extremes(glass: "Glass", day: int) -> None:
    if day != glass.day:
        glass.day = day
        glass.extremes.clear()
    for sensor in glass.status.sensors:
        if sensor.air:
            widen(glass.extremes, sensor.place, sensor.air.temperature, sensor.air.humidity)


def _follow_alerts(glass: "Glass") -> None:
    before, glass.alerts = glass.alerts, alerts(glass.status)
    if before != glass.alerts and (
        glass.page == "alerts" or [alert for alert in glass.alerts if alert not in before]
    ):
        _go_home(glass)


def _order(glass: "Glass") -> "list[str]":
    return (["alerts"] if glass.alerts else []) + fitting_pages(glass.status)


def _go_home(glass: "Glass") -> None:
    glass.page, glass.part, glass.turn_at = _order(glass)[0], 0, None


def _turn(glass: "Glass") -> None:
    glass.part = (glass.part + 1) % glass.parts
    if glass.part == 0 and glass.shown == glass.page:
        order = _order(glass)
        glass.page = order[(order.index(glass.page) + 1) % len(order)]


def _follow_clock(glass: "Glass", now: int) -> None:
    """Turn the page if no button does, and move the picture so that it doesn't burn in."""
    settings = glass.status.settings
    if glass.turn_at is not None and now >= glass.turn_at:
        glass.turn_at = None
        _turn(glass)
    if settings.button_pin is not None and not glass.message:
        glass.turn_at = None
    elif glass.turn_at is None:
        glass.turn_at = now + settings.display_page_s
    name = "calibration" if calibrating(glass.status) else glass.page
    name = "message" if glass.message else name
    if name != glass.shown:
        glass.shown, glass.part, glass.legible = name, 0, False
    shift = _ORBIT[now // _SHIFT_S % len(_ORBIT)]
    if shift != glass.shift:
        glass.shift = shift
        glass.afresh = True  # nearly free, as the whole picture moves anyway


def fitting_pages(status: "Status") -> "list[str]":
    """The modules of pages/ that suit the role, the sensors and the panel, in their order."""
    settings = status.settings
    weather = settings.role != "habitat"
    candidates = (
        ("weather", settings.role == "display"),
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
