"""The bottom line of the overview: what the relay does and why, or advice where there is none."""

from .canvas import CENTRE, MIDDLE, RIGHT, WIDTH
from .fonts import bold, icons, small

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .canvas import Canvas
    from .view import View

AIRING_MARGIN_K = 1  # less of a dew-point gap may be only the sensors' error


def draw(canvas: "Canvas", view: "View") -> None:
    say, controller = view.say, view.station.controller
    y = canvas.height - 8
    canvas.rule(y - 3)
    if not view.has_relay:
        drier, time = view.drier(AIRING_MARGIN_K), view.time()
        if drier and time:
            canvas.text(0, y, say("airing." + drier))
            canvas.text(WIDTH, y, time, small, RIGHT)
        else:
            canvas.text(MIDDLE, y, say("airing." + drier) if drier else time, small, CENTRE)
        return
    reason = say("why." + controller.reason)
    if controller.reason.startswith("manual") and controller.manual_until is not None:
        minutes = (controller.manual_until - view.station.clock.uptime + 59) // 60
        reason += f", {minutes} min"
    canvas.text(
        0, y - 1, "♦" if controller.habitat and controller.habitat.humidifies else "≋", icons
    )
    canvas.text(14, y, say("on" if controller.fan else "off"), bold)
    canvas.text(WIDTH, y, reason, small, RIGHT)
