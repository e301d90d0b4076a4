"""Smart plugs as their makers document them. They share no code with the firmware's calls."""

import json
from binascii import b2a_base64, hexlify
from hashlib import sha256

from ..timeline import SECOND

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..timeline import Timeline

    Reply = tuple[int, object] | tuple[int, object, str]  # status, JSON, a header


class Plug:
    """A test, or a fault, may set any of the public attributes."""

    def __init__(
        self, timeline: "Timeline", password: str, load: "Callable[[bool], object]"
    ) -> None:
        self.password = password
        self.on = self.silent = False
        self.starts_off = False  # as it is sold, it returns to its last state
        self.metered = True
        self.load_watts = 23.0
        self.off_at_us: int | None = None
        self.answered_at_us = 0
        self.asked: list[str] = []  # the last few paths
        self.source = "init"  # of the last switching
        self._timeline = timeline
        self._load = load
        self._watt_seconds = 0.0
        self._metered_us = 0

    def serve(self, request: bytes) -> "bytes | None":
        if self.silent:
            return None
        first, *lines = request.decode().split("\r\n")
        headers = {line.split(":")[0].lower(): line.partition(": ")[2] for line in lines}
        target = first.split(" ")[1]
        self.asked = self.asked[-7:] + [target]
        path, _, query = target.partition("?")
        pairs = [pair.partition("=") for pair in query.split("&")]
        reply = self._answer(path, {key: _unquoted(value) for key, _, value in pairs}, headers)
        if reply[0] == 200:
            self.answered_at_us = self._timeline.now_us
        head = f"HTTP/1.1 {reply[0]} -\r\n" + (reply[2] + "\r\n" if len(reply) > 2 else "")
        return (head + "\r\n" + json.dumps(reply[1])).encode()

    def press(self) -> None:
        self.switch(not self.on, "button")

    def restart(self) -> None:
        """Its own supply has dipped: the timer and the meter's count are gone."""
        self.switch(self.on and not self.starts_off, "init")
        self._watt_seconds = 0.0

    def switch(self, on: bool, source: str, timer_s: float = 0) -> None:
        """A timer flips it back, whichever way that is."""
        self.watt_hours()
        self.source, was_on, self.on = source, self.on, on
        self.off_at_us = None
        if timer_s:
            self.off_at_us = due_us = self._timeline.now_us + round(timer_s * SECOND)
            self._timeline.at_us(due_us, lambda: self._time_out(due_us))
        if on != was_on:
            self._load(on and self.load_watts > 0)

    def set_load(self, watts: float) -> None:
        self.watt_hours()
        self.load_watts = watts
        self._load(self.on and watts > 0)

    def watts(self) -> float:
        return self.load_watts * self.on

    def watt_hours(self) -> float:
        now_us = self._timeline.now_us
        self._watt_seconds += self.watts() * (now_us - self._metered_us) / SECOND
        self._metered_us = now_us
        return self._watt_seconds / 3600

    def _time_out(self, due_us: int) -> None:
        if self.off_at_us == due_us:
            self.switch(not self.on, "timer")

    def _answer(self, path: str, query: "dict[str, str]", headers: "dict[str, str]") -> "Reply":
        raise NotImplementedError


class Shelly1(Plug):
    def _answer(self, path: str, query: "dict[str, str]", headers: "dict[str, str]") -> "Reply":
        if path == "/shelly":
            return 200, {"type": "SHPLG-S", "auth": bool(self.password)}
        login = "Basic " + b2a_base64(("admin:" + self.password).encode()).decode().strip()
        if self.password and headers.get("authorization") != login:
            return 401, "Unauthorized"
        if path == "/settings/relay/0":
            self.starts_off = query.get("default_state") == "off"
            return 200, {}
        if path == "/meter/0":
            meter = {"power": self.watts(), "is_valid": True, "total": int(60 * self.watt_hours())}
            return 200, meter if self.metered else {"power": 0, "is_valid": True}
        if path != "/relay/0":
            return 404, "Not Found"
        if "turn" in query:
            self.switch(query["turn"] == "on", "http", float(query.get("timer", 0)))
        return 200, {"ison": self.on, "has_timer": bool(self.off_at_us), "source": self.source}


class Shelly2(Plug):
    """As from firmware 2.0, where a nonce lasts an hour. Before, set `nonce_lasts_s` to 0."""

    nonce_lasts_s = 3600
    challenges = 0
    _REALM = "shellyplugsg3-8cbfea000000"
    _nonce, _nonce_at_s, _count = "", 0.0, 0

    def restart(self) -> None:
        super().restart()
        self._nonce = ""

    def _answer(self, path: str, query: "dict[str, str]", headers: "dict[str, str]") -> "Reply":
        if path == "/shelly":
            return 200, {"id": self._REALM, "gen": 3, "auth_en": bool(self.password)}
        if self.password and not self._admits(headers.get("authorization", "")):
            self.challenges += 1
            self._nonce = f"n{self.challenges}/+=="
            self._nonce_at_s, self._count = self._timeline.seconds, 0
            challenge = f'qop="auth", realm="{self._REALM}", nonce="{self._nonce}"'
            return 401, None, f"WWW-Authenticate: Digest {challenge}, algorithm=SHA-256"
        if path == "/rpc/Switch.SetConfig":
            self.starts_off = json.loads(query["config"]).get("initial_state") == "off"
            return 200, {"restart_required": False}
        if path == "/rpc/Switch.Set":
            was_on = self.on
            self.switch(query["on"] == "true", "http", float(query.get("toggle_after", 0)))
            return 200, {"was_on": was_on}
        if path != "/rpc/Switch.GetStatus":
            return 404, "Not Found"
        state: dict[str, Any] = {"id": 0, "source": self.source, "output": self.on}
        if self.metered:
            state.update(apower=self.watts(), aenergy={"total": round(self.watt_hours(), 3)})
        return 200, state

    def _admits(self, login: str) -> bool:
        pairs = [part.strip().partition("=") for part in login[len("Digest ") :].split(",")]
        sent = {key: value.strip('"') for key, _, value in pairs}
        stale = self._count and self._timeline.seconds - self._nonce_at_s >= self.nonce_lasts_s
        if stale or sent.get("nonce") != self._nonce or int(sent["nc"], 16) <= self._count:
            return False
        self._count = int(sent["nc"], 16)
        first = _sha(["admin", self._REALM, self.password])
        last = _sha(["GET", self.asked[-1]])
        return sent["response"] == _sha(
            [first, self._nonce, sent["nc"], sent["cnonce"], "auth", last]
        )


class Tasmota(Plug):
    words = ("OFF", "ON")
    _pulse = 0

    def switch(self, on: bool, source: str, timer_s: float = 0) -> None:
        """PulseTime is stored, and ends every run."""
        pulse_s = self._pulse - 100 if self._pulse > 111 else self._pulse / 10
        super().switch(on, source, pulse_s * on)

    def _answer(self, path: str, query: "dict[str, str]", headers: "dict[str, str]") -> "Reply":
        if path != "/cm":
            return 404, "File Not Found"
        if not headers.get("referer", "").startswith("http://" + headers["host"].split(":")[0]):
            return 403, None
        if self.password and (query.get("user"), query.get("password")) != ("admin", self.password):
            return 200, {"WARNING": "Need user=<username>&password=<password>"}
        command, _, value = query["cmnd"].lower().partition(" ")
        if command == "poweronstate":
            self.starts_off = value == "0"
            return 200, {"PowerOnState": int(value)}
        if command == "pulsetime":
            self._pulse = int(value)
            return 200, {"PulseTime1": {"Set": self._pulse, "Remaining": 0}}
        if command == "statetext2":
            return 200, {"StateText2": self.words[1]}
        if command == "power":
            if value:
                self.switch(value == "on", "http")
            return 200, {"POWER": self.words[self.on]}
        if (command, value) == ("status", "10"):
            energy = {"Total": round(self.watt_hours() / 1000, 3), "Power": round(self.watts())}
            return 200, {"StatusSNS": {"ENERGY": energy} if self.metered else {}}
        return 200, {"Command": "Unknown"}


MODELS = {"shelly1": Shelly1, "shelly": Shelly2, "tasmota": Tasmota}


def _sha(parts: "list[str]") -> str:
    return hexlify(sha256(":".join(parts).encode()).digest()).decode()


def _unquoted(text: str) -> str:
    first, *rest = text.replace("+", " ").split("%")
    pieces = [bytes([int(part[:2], 16)]) + part[2:].encode() for part in rest]
    return (first.encode() + b"".join(pieces)).decode()
