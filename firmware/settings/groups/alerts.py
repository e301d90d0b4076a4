from ..field import Secret
from ..url import split_url

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class _Address(Secret):
    def accepts(self) -> str:
        return f"like https://ntfy.sh/TOPIC, with no spaces and at most {self.longest} characters"

    def allows(self, value: "Any") -> bool:
        try:
            return super().allows(value) and bool(value == "" or split_url(value))
        except ValueError:
            return False


TITLE = "Alerts"
FIELDS = (
    _Address(
        "alert_url", "", 200, "A topic of ntfy, Gotify or a Home Assistant webhook. Empty: none."
    ),
)
