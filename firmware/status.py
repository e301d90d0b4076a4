"""All that the display, the page and MQTT may read. To change anything, they use Commands."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .board.clock import Clock
    from .control.decision import Decision
    from .logbook.calibrating import LoggedCalibration
    from .logbook.logbook import Logbook
    from .logbook.trends import Forecaster
    from .outputs.plug import Plug
    from .sensing.sensors import Sensors
    from .settings.values import Chosen, Settings


class NetworkStatus:
    """Each is None while it is unknown, or its part is off."""

    def __init__(self) -> None:
        self.address: str | None = None  # while Wi-Fi is joined
        self.wifi: str | None = None  # why it isn't: not_found, wrong_password or no_answer
        self.heard: list[str] = []  # the networks in range, in set-up mode
        self.alerts: str | None = None  # idle, testing, sent, or why the last was not
        self.name_server = ""
        self.rssi: int | None = None
        self.mqtt: str | None = None  # "connected", or why not
        self.mqtt_topic: str | None = None
        self.mqtt_outdoor: str | None = None  # "ok", or what was wrong with the last message
        self.late_ms: int | None = None  # the longest that the network has kept a step waiting
        self.off: list[str] = []  # the parts that are wanted, and that memory doesn't hold


class Status:
    """It holds no copies, but the parts' own state: so it is never stale, and costs no garbage."""

    def __init__(
        self,
        settings: "Settings",
        chosen: "Chosen",
        clock: "Clock",
        sensors: "Sensors",
        decision: "Decision",
        logbook: "Logbook",
    ) -> None:
        self.settings = settings
        self.chosen = chosen  # as stored; a new dict after each change
        self.revision = 0  # counts the changes that needed no restart
        self.clock = clock
        self.sensors = sensors.fitted
        self.indoor, self.outdoor, self.wall = sensors.indoor, sensors.outdoor, sensors.wall
        self.decision = decision
        self.history, self.events, self.notices = logbook.history, logbook.events, logbook.notices
        self.network = NetworkStatus()
        self.plugs: Sequence[Plug] = ()
        self.samples = 0
        self.forecaster: Forecaster | None = None  # a weather display's
        self.reset_cause = "unknown"
        self.crashed_with = ""  # the name of the exception that ended the last run
        self.in_setup = False
        self.calibration: LoggedCalibration | None = None  # under way, or ended and not seen
        self.message: Sequence[str] | None = None  # shown in place of the display's pages
