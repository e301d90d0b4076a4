"""What the display remembers between two pictures."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from firmware.commands import Commands
    from firmware.settings.values import Chosen
    from firmware.status import Status

    from .alerts import Alert
    from .extremes import Extremes


class Glass:
    def __init__(self, status: "Status", commands: "Commands") -> None:
        self.status = status
        self.commands = commands
        self.present = False  # whether the panel took the last picture
        self.afresh = True  # the panel is to be set up again with the next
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
