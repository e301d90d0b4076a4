"""What a route is handed beside its request."""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.commands import Commands
    from firmware.status import Status


class Site:
    def __init__(self, status: "Status", commands: "Commands") -> None:
        self.status = status
        self.commands = commands
        self.updating = asyncio.Lock()  # here, as each request loads its route afresh
