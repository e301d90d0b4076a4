"""What the benchmark finds of one formula."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .accuracy import TARGETS

if TYPE_CHECKING:
    from .cost import Cost


@dataclass(frozen=True)
class Row:
    quantity: str
    source: str
    label: str
    errors: tuple[float, float]  # the worst of the everyday range, and of the sensor range
    cost: "Cost"

    @property
    def limits(self) -> tuple[float, float] | None:
        target = TARGETS[self.quantity]
        return {"lean": target.lean, "precise": target.precise}.get(self.source)

    @property
    def missed(self) -> bool:
        limits = self.limits
        return bool(limits and not (self.errors[0] <= limits[0] and self.errors[1] <= limits[1]))
