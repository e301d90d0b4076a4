"""The `network` module of MicroPython's ESP32 port, and the router that it joins."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..board import Board

_IDLE, _CONNECTING, _GOT_IP, _NO_AP_FOUND = 1000, 1001, 1010, 201
_JOIN_S = 2


class Radio:
    """Stands in for the module. The router takes any name and password until `router` is set."""

    def __init__(self, board: "Board") -> None:
        self.board = board
        self.in_range = True
        self.router: tuple[str, str] | None = None  # its name and password
        self.joins_asked_at: list[int] = []  # the last few, in seconds
        self.WLAN = _Interfaces(self)
        self._power_up()
        board.on_reset.append(self._power_up)

    def _power_up(self) -> None:
        self.name = "mpy-esp32"
        self.station = Station(self)
        self.access_point = AccessPoint()

    def hostname(self, name: str) -> None:
        if len(name) > 32:
            raise ValueError
        self.name = name

    def carries(self) -> bool:
        """Whether packets get through."""
        return self.board.running and (self.station.isconnected() or self.access_point.on)


class _Interfaces:
    """network.WLAN, which gives the same object each time."""

    IF_STA, IF_AP = 0, 1
    SEC_WPA2 = 3

    def __init__(self, radio: Radio) -> None:
        self._radio = radio

    def __call__(self, interface: int = 0) -> "Station | AccessPoint":
        return self._radio.access_point if interface else self._radio.station


class Station:
    def __init__(self, radio: Radio) -> None:
        self.on = False
        self._radio = radio
        self._wanted: tuple[str, str] | None = None
        self._joined_at = 0.0

    def active(self, on: bool) -> None:
        self.on = on
        if not on:
            self._wanted = None

    def connect(self, ssid: str, key: str) -> None:
        if not self.on or self._wanted:
            raise OSError("Wifi Internal Error")
        now = self._radio.board.timeline.seconds
        self._radio.joins_asked_at = self._radio.joins_asked_at[-15:] + [int(now)]
        self._wanted, self._joined_at = (ssid, key), now + _JOIN_S

    def disconnect(self) -> None:
        if not self.on:
            raise OSError("Wifi Not Started")
        self._wanted = None

    def status(self, what: "str | None" = None) -> int:
        radio, wanted = self._radio, self._wanted
        if what == "rssi":
            if not self.isconnected():
                raise OSError("Wifi Not Connected")
            return -67
        if not wanted:
            return _IDLE
        if radio.board.timeline.seconds < self._joined_at:
            return _CONNECTING
        ssid, key = radio.router or wanted
        if not radio.in_range or wanted[0] != ssid:
            return _NO_AP_FOUND
        return _GOT_IP if wanted[1] == key else _CONNECTING  # the driver tries again and again

    def isconnected(self) -> bool:
        return self.status() == _GOT_IP

    def ifconfig(self) -> "tuple[str, str, str, str]":
        return ("127.0.0.1" if self.isconnected() else "0.0.0.0", "255.0.0.0", "0.0.0.0", "0.0.0.0")


class AccessPoint:
    def __init__(self) -> None:
        self.on = False
        self.settings: dict[str, Any] = {"ssid": "ESP_DE7701", "security": 0}

    def active(self, on: bool) -> None:
        self.on = on

    def config(self, **settings: "Any") -> None:
        if not self.on:
            raise OSError("Wifi Invalid Mode")
        if settings.get("security") and not 8 <= len(settings.get("key", "")) <= 63:
            raise OSError("Wifi Invalid Password")
        self.settings.update(settings)

    def ifconfig(self) -> "tuple[str, str, str, str]":
        return ("192.168.4.1", "255.255.255.0", "192.168.4.1", "0.0.0.0")
