"""What the display remembers between two pictures."""

from .panel import Panel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from firmware.board.bus import Bus
    from firmware.commands import Commands
    from firmware.settings.values import Chosen
    from firmware.status import Status

    from .alerts import Alert
    from .extremes import Extremes
    from .painter import Painter


class Glass:
    def __init__(self, status: "Status", commands: "Commands", bus: "Bus") -> None:
        self.status = status
        self.commands = commands
        self.panel = Panel(status.settings, bus)
        self.panel.driver.upside_down = status.settings.display_upside_down
        self.painter: Painter | None = None
        self.page = ""
        self.part = 0
        self.parts = 1
        self.shown = ""  # the page that was last to be painted
        self.legible = False  # and whether the flash gave it
        self.asleep = False
        self.shift = (0, 0)
        self.alerts: list[Alert] = []
        self.extremes: Extremes = {}
        self.day = 0
        self.presses: list[bool] = []  # not yet acted on; True for a long one
        self.chosen: Chosen = status.chosen
        self.message: Sequence[str] | None = None
        self.attended_until: int | None = None
        self.turn_at: int | None = None
        self.draw_at = 0
