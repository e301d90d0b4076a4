"""The board's radio and the network around it. Whatever the firmware asks for, it gets loopback."""

import sys

from .poller import Poller
from .radio import Radio
from .sockets import Sockets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..board import Board
    from .console import Console


class Network:
    """Without a console, time runs as fast as it can, and no socket of the host is opened."""

    def __init__(self, board: "Board", unix: "Callable[[], int]") -> None:
        self.board = board
        self.radio = Radio(board)
        self.sockets = Sockets(self, unix)
        self.console: Console | None = None

    def poll(self) -> Poller:
        """This object also stands in for the `select` module."""
        return Poller(self)

    POLLIN, POLLOUT = 1, 4


def fit_network(board: "Board", unix: "Callable[[], int]") -> Network:
    network = Network(board, unix)
    board.modules.update(network=network.radio, socket=network.sockets, select=network)
    if sys.implementation.name == "micropython":
        from . import tasks

        tasks.clock = board.modules["time"]
        board.modules["_asyncio"] = tasks
    else:
        from microdot import microdot  # the one file of it that a board gets

        from .host_asyncio import asyncio_module

        board.modules.update(asyncio=asyncio_module(network), microdot=microdot)
    return network
