"""The board's radio and the network around it. Whatever the firmware asks for, it gets loopback."""

import sys

from .poller import Select
from .radio import Radio
from .secure import Tls
from .sockets import Sockets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..board import Board


class Network:
    """Without a console, time runs as fast as it can, and no socket of the host is opened."""

    def __init__(self, board: "Board", unix: "Callable[[], int]", ssid: str, key: str) -> None:
        self.radio = Radio(board, ssid, key)
        self.sockets = Sockets(self.radio, unix)
        self.select = Select(self.radio)
        board.modules.update(network=self.radio, socket=self.sockets, select=self.select, tls=Tls)
        if sys.implementation.name == "micropython":
            from . import tasks

            tasks.clock = board.modules["time"]
            board.modules["_asyncio"] = tasks
        else:
            from .host_asyncio import asyncio_module

            board.modules["asyncio"] = asyncio_module(self.sockets, self.select)
