"""`dewpilot deploy --host`: send the firmware over Wi-Fi, and keep it only if it proves healthy."""

import base64
import getpass
import hashlib
import http.client
import json
import os
import re
import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from dewpilot import bundle
from dewpilot.bundle import entities, page
from dewpilot.errors import UserError

PASSWORD_VARIABLE = "DEWPILOT_PASSWORD"

_TRIAL_S = 280  # main.py ends a trial after 300
_POLL_S = 2.0
_BUSY_ATTEMPTS = 5
_LARGEST_ANSWER = 65_536
# The firmware runs the fan and takes an update without these.
_CAN_WAIT = ("lib/", page.CODE_PACK, page.WORDS_PACK, entities.PATH, "firmware/form.txt")


class _NoAnswer(UserError):
    pass


class _Busy(_NoAnswer):
    pass


class _FlashFull(UserError):
    pass


class _Board:
    def __init__(self, host: str) -> None:
        parts = re.fullmatch(r"(?:http://)?([\w-]+(?:\.[\w-]+)*)(?::(\d{1,5}))?/?", host, re.ASCII)
        if not parts or int(parts[2] or 80) > 65_535 or len(max(host.split("."), key=len)) > 63:
            raise UserError(f"--host takes a name or an address, such as dewpilot, not {host!r}")
        name = parts[1]
        self.name = name if "." in name or name == "localhost" else f"{name}.local"
        self.port = int(parts[2] or 80)
        self.password = ""

    def ask(self, method: str, path: str, body: bytes = b"") -> Any:
        """Wait for a busy board: one lost confirmation would cost a good update."""
        for _ in range(_BUSY_ATTEMPTS - 1):
            with suppress(_Busy):
                return self._ask_once(method, path, body)
            time.sleep(_POLL_S)
        return self._ask_once(method, path, body)

    def _ask_once(self, method: str, path: str, body: bytes) -> Any:
        headers = {}
        if method != "GET":
            credentials = base64.b64encode(f"owner:{self.password}".encode()).decode()
            headers["Authorization"] = f"Basic {credentials}"
        if body:
            headers["X-SHA256"] = _digest(body)
        connection = http.client.HTTPConnection(
            self.name, self.port, timeout=10 if method == "GET" else 300
        )
        try:
            with suppress(BrokenPipeError, ConnectionResetError):  # the answer will say why
                connection.connect()
                # A board answers to its address always, but not to every name that it has.
                address = connection.sock.getpeername()[0]
                headers["Host"] = f"[{address}]" if ":" in address else address
                connection.request(method, path, body or None, headers)
            response = connection.getresponse()
            content = response.read(_LARGEST_ANSWER)
        except (OSError, http.client.HTTPException) as error:
            raise _NoAnswer(
                f"no answer from {self.name} ({error}): is it on this network? Try its IP address"
            ) from None
        finally:
            connection.close()
        try:
            answer = dict(json.loads(content))
            if response.status < 400:
                return answer
            kind = {503: _Busy, 507: _FlashFull}.get(response.status, UserError)
            raise kind(f"{self.name} refuses: {answer['error']}")
        except (ValueError, TypeError, KeyError):
            raise UserError(f"{self.name} answers, but not as a dewpilot does") from None


def archive(
    files: Mapping[str, bytes], installed: Mapping[str, str], held_back: tuple[str, ...] = ()
) -> bytes:
    """What turns the installed files, given by their hashes, into these. The board's side, and
    the format, are in firmware/net/web/routes/update.py."""
    parts = [
        f"{path} -\n".encode()
        for path in sorted(installed.keys() - files.keys())
        if bundle.is_replaceable(path) and re.fullmatch(r"[\w./-]+", path, re.ASCII)
    ]
    # Release 2 wants space for two of each file as it comes, so the largest go first.
    for path, content in sorted(files.items(), key=lambda file: -len(file[1])):
        is_sent = "/" in path and not path.startswith(held_back)
        if is_sent and installed.get(path) != _digest(content):
            parts.append(f"{path} {len(content)}\n".encode() + content)
    return b"".join(parts)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def deploy(host: str, files: Mapping[str, bytes] | None = None) -> int:
    board = _Board(host)
    files = files or bundle.device_files()
    before = board.ask("GET", "/api/update")
    if "proven" not in before:
        raise UserError(f"{board.name} answers, but not as a dewpilot does")
    if before["state"] != "none":
        raise UserError(f"{board.name} is trying another update: wait five minutes")
    board.password = _password(board.name)
    installed = dict(board.ask("POST", "/api/update/files")["files"])
    for path in installed:
        if path.startswith("firmware/") and path.endswith(".py") and path[:-2] + "mpy" in files:
            raise UserError(
                f"{board.name} has /{path}, which would run in place of the update, so nothing "
                "was sent: connect it by USB and run 'dewpilot deploy', which sets that file aside"
            )
    # Releases 1 and 2 report the same version, and only release 2 has this file.
    if before["version"] == "1.0.0" and "firmware/packs.txt" not in installed:
        raise UserError(
            f"{board.name} runs release 1, which can't take this update over Wi-Fi, so nothing "
            "was sent: connect it by USB and run 'dewpilot deploy', which keeps its settings "
            "and history"
        )
    for name in ("boot.py", "main.py"):
        if installed.get(name) != _digest(files[name]):
            print(f"Note: the board's {name} differs from this version's. Only USB replaces it.")
    if not archive(files, installed):
        print(f"{board.name} already runs this firmware, version {before['version']}.")
        return 0
    try:
        _install(board, archive(files, installed))
    except _FlashFull:
        first = archive(files, installed, _CAN_WAIT)
        if first in (b"", archive(files, installed)):
            raise
        print("The flash can't hold all of that at once, so the page and /lib follow separately.")
        _install(board, first)
        _install(board, archive(files, dict(board.ask("POST", "/api/update/files")["files"])))
    return 0


def _install(board: _Board, packed: bytes) -> None:
    version, working = board.ask("GET", "/api/update")["version"], _working_sensors(board)
    print(f"Sending {len(packed) / 1000:.1f} kB to {board.name}, at version {version}.")
    board.ask("PUT", "/api/update", packed)
    print("Verified by hash. The board restarts and tries the new version, for about a minute.")
    sys.stdout.flush()
    _await_health(board, working)
    print(f"{board.name} runs version {board.ask('POST', '/api/update')['version']}.")


def _password(name: str) -> str:
    if password := os.environ.get(PASSWORD_VARIABLE):
        return password
    if not sys.stdin.isatty():
        raise UserError(f"the update needs the board's web password: set {PASSWORD_VARIABLE}")
    return getpass.getpass(f"Web password of {name}: ")


def _working_sensors(board: _Board) -> set[str]:
    sensors = board.ask("GET", "/api/state")["sensors"]
    # One that reports by MQTT or Bluetooth may stay silent for longer than the trial lasts.
    return {
        name
        for name, its in sensors.items()
        if not its["fault"] and its["chip"] not in ("mqtt", "ble")
    }


def _await_health(board: _Board, working: set[str]) -> None:
    """Healthy: back on the network, running for a while, and reading every sensor that it did."""
    trouble = "did not come back on the network"
    deadline = time.monotonic() + _TRIAL_S
    while time.monotonic() < deadline:
        time.sleep(_POLL_S)
        try:
            status = board.ask("GET", "/api/update")
            if status["state"] == "none":
                raise UserError(
                    f"the new version failed, and {board.name} went back to version "
                    f"{status['version']}; the events on its page say more"
                )
            if status["state"] == "trial" and status["proven"]:
                silent = working - _working_sensors(board)
                if not silent:
                    return
                trouble = f"reads no {' or '.join(sorted(silent))} sensor"
        except _NoAnswer:
            continue
    raise UserError(f"the new version {trouble}; the board goes back to the old one by itself")
