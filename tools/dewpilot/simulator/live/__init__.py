"""`dewpilot simulate --live`: the board's web page, with its display and button beside it."""

import asyncio
import os
import secrets
import socket
from contextlib import suppress
from typing import TYPE_CHECKING

from dewpilot.errors import UserError

if TYPE_CHECKING:
    from dewpilot.simulator.job import Job
    from dewpilot.simulator.live.board import LiveBoard

_HEAD_START_S = 15 * 3600  # for the charts; it ends in the afternoon, when the display is bright


def run(job: "Job", runtime: str, port: int) -> int:
    """Serve until Ctrl-C. Port 0 takes any free one."""
    from dewpilot.simulator.live.board import LOOPBACK, LiveBoard

    try:
        listener = socket.create_server((LOOPBACK, port))
    except (OSError, OverflowError) as error:
        cause = os.strerror(error.errno or 0) if isinstance(error, OSError) else "no such port"
        raise UserError(f"can't serve on port {port} ({cause}): choose another --port") from None
    job, password = _with_network(job)
    with listener, LiveBoard(job, runtime) as board, suppress(KeyboardInterrupt):
        print("Simulating the first hours...", flush=True)
        board.skip(_HEAD_START_S)
        board.skip_until_serving()
        print(f"The simulated board is at http://{LOOPBACK}:{listener.getsockname()[1]}/")
        print(f"Its password is {password or 'the one in your settings'}")
        print("Ctrl-C stops it. Nothing is stored.", flush=True)
        asyncio.run(_serve(board, password, listener))
    return 0


def _with_network(job: "Job") -> "tuple[Job, str | None]":
    """The job with a Wi-Fi and a password, where its settings have none; and that password."""
    from firmware.settings.password import hashed

    added, password = {}, None
    if not job["settings"]["wifi_ssid"]:
        added["wifi_ssid"] = "simulated"
    if not job["settings"]["web_password"]:
        password = secrets.token_hex(4)
        added["web_password"] = hashed(password)
    return job | {name: job[name] | added for name in ("chosen", "settings")}, password


async def _serve(board: "LiveBoard", password: str | None, listener: socket.socket) -> None:
    from dewpilot.simulator.live.front import Front

    await asyncio.start_server(Front(board, password).serve, sock=listener)
    while True:
        await asyncio.to_thread(board.ask, "status")  # raises once the board's process has ended
        await asyncio.sleep(1)
