"""What a setting is, and which values it takes."""

from .values import SettingsError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .values import Settings


def check_order(settings: "Settings", low: str, high: str) -> None:
    bottom, top = getattr(settings, low), getattr(settings, high)
    if bottom >= top:
        raise SettingsError(f"{low} ({bottom:g}) must be less than {high} ({top:g})")


class Field:
    """One setting. This base class is a switch: true or false."""

    kind = "flag"
    unit = ""
    low: float  # of a Number
    high: float
    choices: "tuple[str, ...]"  # of a Choice

    def __init__(self, name: str, default: "Any", help: str) -> None:
        self.name = name
        self.default = default
        self.help = help  # the build step moves it to a file

    def accepts(self) -> str:
        """The allowed values, in words."""
        return "true or false"

    def allows(self, value: "Any") -> bool:
        return isinstance(value, bool)

    def check(self, value: "Any") -> None:
        if not self.allows(value):
            raise SettingsError(f"{self.name} must be {self.accepts()}, not {repr(value)[:40]}")


Flag = Field


class Number(Field):
    """A number from low to high. An int as the default makes it a whole number."""

    def __init__(
        self, name: str, default: float, low: float, high: float, unit: str, help: str
    ) -> None:
        super().__init__(name, default, help)
        self.kind = "int" if isinstance(default, int) else "float"
        self.low = low
        self.high = high
        self.unit = unit

    def accepts(self) -> str:
        number = "a whole number" if self.kind == "int" else "a number"
        return f"{number} from {self.low:g} to {self.high:g} {self.unit}".strip()

    def allows(self, value: "Any") -> bool:
        is_number = type(value) is int or (type(value) is float and self.kind == "float")
        return is_number and self.low <= value <= self.high


class Choice(Field):
    kind = "choice"

    def __init__(self, name: str, default: str, choices: "tuple[str, ...]", help: str) -> None:
        super().__init__(name, default, help)
        self.choices = choices

    def accepts(self) -> str:
        return "one of " + ", ".join(self.choices)

    def allows(self, value: "Any") -> bool:
        return value in self.choices


class Pin(Field):
    """A GPIO number, or None where nothing is wired."""

    kind = "pin"

    def accepts(self) -> str:
        return "a GPIO number from 0 to 48, or none"

    def allows(self, value: "Any") -> bool:
        return value is None or (type(value) is int and 0 <= value <= 48)


class TimeOfDay(Field):
    kind = "time"

    def accepts(self) -> str:
        return "a time from 00:00 to 23:59"

    def allows(self, value: "Any") -> bool:
        if not isinstance(value, str) or len(value) != 5 or value[2] != ":":
            return False
        digits = all("0" <= digit <= "9" for digit in value[:2] + value[3:])
        return digits and value[:2] < "24" and value[3:] < "60"


class Text(Field):
    kind = "text"

    def __init__(self, name: str, default: str, longest: int, help: str) -> None:
        super().__init__(name, default, help)
        self.longest = longest

    def accepts(self) -> str:
        return f"text of at most {self.longest} bytes, without control characters"

    def allows(self, value: "Any") -> bool:
        if not isinstance(value, str) or len(value) > self.longest:
            return False
        # Half a surrogate pair can come in JSON, but is no character, and can't be stored.
        printable = all(code >= 32 and not 0xD800 <= code <= 0xDFFF for code in map(ord, value))
        return printable and len(value.encode()) <= self.longest


class Secret(Text):
    """Text that no message, page, backup or log ever shows."""

    kind = "secret"

    def check(self, value: "Any") -> None:
        if not self.allows(value):
            raise SettingsError(f"{self.name} must be {self.accepts()}")
