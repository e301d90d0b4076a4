"""The controller as others see it: what it has decided, on what grounds, and its totals.

It is only a type, so it never goes to a board.
"""

from typing import Literal, Protocol

from firmware.air import Air

from .airing import Airing
from .cellar import Cellar
from .habitat import Habitat
from .reasons import Reason, RuleWarning

Mode = Literal["auto", "on", "off"]


class Decision(Protocol):
    fan: bool  # the main output, whatever it runs
    second: bool
    reason: Reason
    mode: Mode
    manual_until: int | None
    now: int  # the uptime at which it was made
    indoor: Air | None
    outdoor: Air | None
    cellar: Cellar | None  # the role's own grounds
    habitat: Habitat | None
    airing: Airing | None
    hygrostat: bool  # there is no fan: `fan` tells of the dehumidifier, on the second relay

    @property
    def offset(self) -> float | None: ...
    @property
    def warnings(self) -> tuple[RuleWarning, ...]: ...
    @property
    def fan_seconds(self) -> int: ...
    @property
    def starts(self) -> int: ...
    @property
    def litres(self) -> float: ...
    @property
    def mould_index(self) -> float: ...
