"""What a route is handed beside its request: all that must outlast the route's module."""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.commands import Commands
    from firmware.sensing.survey import Survey
    from firmware.status import Status


class Site:
    def __init__(self, status: "Status", commands: "Commands", setup_key: "str | None") -> None:
        """In set-up mode, the access point's key is the password."""
        self.status = status
        self.commands = commands
        self.setup_key = setup_key
        self.updating = asyncio.Lock()
        self.guessing = asyncio.Lock()  # one guess at the password at a time
        self.accepted = b""  # a fingerprint, which spares the slow hash next time
        self.wrong_guesses = 0
        self.open_at = 0
        self.survey: Survey | None = None
