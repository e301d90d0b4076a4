"""A real mosquitto on loopback, which can be frozen, killed and started again."""

import base64
import getpass
import hashlib
import os
import signal
import socket
import subprocess
import time
from pathlib import Path

from dewpilot.errors import UserError
from dewpilot.simulator.live.board import LOOPBACK, free_port


def _password_line(user: str, password: str) -> str:
    """A line of a password file, as mosquitto_passwd writes it."""
    salt, rounds = os.urandom(12), 101
    digest = hashlib.pbkdf2_hmac("sha512", password.encode(), salt, rounds)
    salt_text, digest_text = (base64.b64encode(part).decode() for part in (salt, digest))
    return f"{user}:$7${rounds}${salt_text}${digest_text}\n"


class Broker:
    """Runs inside a `with` block. Given a login, it lets nobody else in."""

    def __init__(self, program: Path, folder: Path, login: tuple[str, str] | None = None) -> None:
        self.port = free_port()
        lines = [f"listener {self.port} {LOOPBACK}", f"user {getpass.getuser()}", "log_dest none"]
        lines += ["set_tcp_nodelay true", f"allow_anonymous {'false' if login else 'true'}"]
        if login:
            passwords = folder / "passwords"
            passwords.write_text(_password_line(*login), encoding="utf-8")
            passwords.chmod(0o600)
            lines.append(f"password_file {passwords}")
        config = folder / "mosquitto.conf"
        config.write_text("\n".join(lines) + "\n", encoding="utf-8")
        self._command = [str(program), "-c", str(config)]

    def __enter__(self) -> "Broker":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def start(self) -> None:
        self._process = subprocess.Popen(self._command, stderr=subprocess.DEVNULL)
        deadline = time.monotonic() + 20
        while self._process.poll() is None and time.monotonic() < deadline:
            try:
                socket.create_connection((LOOPBACK, self.port), timeout=1).close()
                return
            except OSError:
                time.sleep(0.01)
        self.kill()
        raise UserError(f"mosquitto did not start on port {self.port}; run the command again")

    def kill(self) -> None:
        """Every connection and every retained message is lost."""
        self._process.kill()
        self._process.wait()

    def freeze(self) -> None:
        """Connections stay open and new ones are accepted, but nothing is answered."""
        self._process.send_signal(signal.SIGSTOP)

    def thaw(self) -> None:
        self._process.send_signal(signal.SIGCONT)
