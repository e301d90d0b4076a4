"""`dewpilot run DIR`: the firmware itself, for real, on this computer."""

import argparse
import errno
import ipaddress
import os
import signal
import socket
from pathlib import Path
from typing import TYPE_CHECKING

from dewpilot import options
from dewpilot.errors import UserError
from dewpilot.output import as_typed
from dewpilot.setup import zone
from firmware.settings.password import hashed, new_setup_key

if TYPE_CHECKING:
    from dewpilot.computer.folder import Folder

_WAY_IN = """{folder} has no settings yet. Name your broker, two sensors and the fan's plug once:

  dewpilot run {typed} --set mqtt_host=localhost \\
    --set mqtt_indoor_topic=zigbee2mqtt/Cellar \\
    --set mqtt_outdoor_topic=zigbee2mqtt/Garden \\
    --set fan_plug_topic=zigbee2mqtt/Fan

Put in the names that Zigbee2MQTT has for yours. All else can be set on the page that then starts.
docs/computer.md has other plugs, and a broker with a password."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", metavar="DIR", type=Path, help="keeps the settings and the history; it is made"
    )
    options.add_settings_arguments(parser)
    options.add_ask_argument(parser)
    parser.add_argument("--port", type=int, default=8765, help="of the page (default: 8765)")
    parser.add_argument(
        "--listen",
        default="127.0.0.1",
        metavar="ADDRESS",
        help="0.0.0.0 opens the page to your network (default: 127.0.0.1, this computer alone)",
    )


def run(args: argparse.Namespace) -> int:
    if os.name != "posix":
        raise UserError("run needs Linux or macOS: on Windows, start it inside WSL")
    from dewpilot.computer import port
    from dewpilot.computer.folder import Folder

    folder = Folder(args.folder)
    folder.check()
    given = options.read_settings_part(args.settings) if args.settings else {}
    given |= options.parse_assignments(args.set) | options.ask_unseen(args.ask)
    _Settings(folder, given)  # What is refused leaves no folder behind.
    with folder.claimed(), _listening(args.listen, args.port) as listener:
        folder.unique_id()
        _Settings(folder, given).store()
        address = _address(listener)
        port.log(f"The page is at http://{address}/")
        port.log(f"Ctrl-C switches off and stops. The files are in {folder.path}")
        return 130 if port.run(folder, listener, address) == signal.SIGINT else 0


class _Settings:
    """The folder's settings with those that were given, as the firmware checks them."""

    def __init__(self, folder: "Folder", given: options.Settings) -> None:
        from dewpilot.computer.port import Firmware

        firmware = Firmware(folder)
        self._store = firmware.load("firmware.settings.store")
        self._complete = firmware.load("firmware.settings.schema").complete
        self._refusal = firmware.load("firmware.settings.values").SettingsError
        self._given = given
        self._chosen: options.Settings | None = None  # It stays None if nothing is to be stored.
        paths = [folder.path / name[1:] for name in (self._store.PATH, self._store.GOOD_PATH)]
        stored = [path for path in paths if path.exists()]
        self._is_new = not stored
        if not (stored or given):
            raise UserError(_WAY_IN.format(folder=folder.path, typed=as_typed(folder.path)))
        if not given and any(map(self._is_sound, stored)):
            return  # The firmware falls back on the good copy, and reports that.
        old = options.read_settings_part(stored[0]) if stored else {}
        self._chosen = old | given
        try:
            self._complete(self._chosen, given)
        except self._refusal as error:
            is_stored = error.values.get("name") in old.keys() - given.keys()
            raise UserError(f"{stored[0]}: {error}" if is_stored else str(error)) from error

    def _is_sound(self, path: Path) -> bool:
        try:
            self._store.loads(self._store.read("/" + path.name))
        except self._refusal:
            return False
        return True

    def store(self) -> None:
        if self._chosen is None:
            return
        chosen = zone.filled_in(self._chosen) if self._is_new else self._chosen
        password = new_setup_key() if self._is_new and "web_password" not in chosen else ""
        if password:
            chosen = chosen | {"web_password": hashed(password)}
        settings = self._complete(chosen)
        self._store.save(chosen, settings)
        options.echo_units(self._given, settings.temperature_unit)
        if password:
            print(f"The page's password is {password}. Note it: it is shown only this once.")


def _listening(host: str, port: int) -> socket.socket:
    try:
        address = ipaddress.ip_address("127.0.0.1" if host == "localhost" else host)
    except ValueError:
        raise UserError(
            f"--listen takes an IP address of this computer, or 0.0.0.0 for all, not {host!r}"
        ) from None
    if not 0 <= port <= 65535:
        raise UserError(f"there is no port {port}: choose a --port from 1024 to 65535")
    family = socket.AF_INET6 if address.version == 6 else socket.AF_INET
    try:
        return socket.create_server((str(address), port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRNOTAVAIL:
            raise UserError(f"{host} is not this computer's address: change --listen") from None
        cause = os.strerror(error.errno or 0)
        raise UserError(f"can't serve on port {port} ({cause}): choose another --port") from None


def _address(listener: socket.socket) -> str:
    from dewpilot.computer.settings import host_name

    host, port = listener.getsockname()[:2]
    if ipaddress.ip_address(host).is_unspecified:
        host = host_name()
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
