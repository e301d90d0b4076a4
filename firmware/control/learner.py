"""Learns by how much the two sensors misstate the gap."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..schema.field import Settings


class Learner:
    def __init__(self, settings: "Settings", stored: object) -> None:
        self.reset()

    def reset(self) -> None:
        self.offset: float | None = None

    def memory(self) -> "list[float]":
        return []
