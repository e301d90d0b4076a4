"""Whether opening a window would dry the room."""

from firmware.sensing.weather import aired_humidity

from ..canvas import CENTRE, MIDDLE
from ..fonts import medium, small
from ..footer import AIRING_MARGIN_K
from ..layout import row
from ..view import percent

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..canvas import Canvas
    from ..view import View


def draw(canvas: "Canvas", view: "View", part: int) -> int:
    say, indoor, outdoor = view.say, view.indoor.air, view.air_sensors[-1].air
    now_rh = indoor.humidity if indoor else None
    aired_rh = aired_humidity(indoor, outdoor) if indoor and outdoor else None
    verdict = say("window." + (view.drier(AIRING_MARGIN_K) or "unknown"))
    canvas.text(MIDDLE, 0, verdict, small, CENTRE)
    canvas.rule(9)
    if canvas.tall:
        for x, label, rh in ((24, "room_now", now_rh), (100, "room_aired", aired_rh)):
            canvas.text(x, 19, percent(rh), medium, CENTRE)
            canvas.text(x, 36, say(label), small, CENTRE)
        canvas.text(MIDDLE, 19, "→", medium, CENTRE)
        canvas.rule(52)
    else:
        row(canvas, 13, say("humidity_aired"), "", f"{percent(now_rh)} → {percent(aired_rh)}")
    row(canvas, canvas.height - 8, say("gap"), *view.difference(view.gap()))
    return 1
