"""Sentences, numbers and units in the reader's language. Each language is a TOML file here."""

import tomllib
from datetime import datetime
from pathlib import Path

from dewpilot import units

from ..estimate import Estimate

_FOLDER = Path(__file__).parent
LANGUAGES = sorted(path.stem for path in _FOLDER.glob("*.toml"))
_SPACE = "\N{NO-BREAK SPACE}"


class Words:
    def __init__(self, language: str, unit: str, currency: str) -> None:
        self.language, self.currency = language, currency
        self._fahrenheit = unit == "F"
        self.degree = f"°{unit}"
        self._texts = tomllib.loads((_FOLDER / f"{language}.toml").read_text(encoding="utf-8"))

    def __call__(self, key: str, **values: object) -> str:
        text: str = self._texts[key]
        return text.format(**values).replace(" %", f"{_SPACE}%")

    def number(self, value: float, digits: int = 0, unit: str = "") -> str:
        marks = str.maketrans(",.-", self("thousands") + self("decimal") + "−")
        text = f"{round(value, digits) + 0.0:,.{digits}f}".translate(marks)
        return f"{text}{_SPACE}{unit}" if unit else text

    def parts(self, estimate: Estimate, digits: int = 0, unit: str = "") -> tuple[str, str]:
        """The best value and its range, to two significant digits once they pass a hundred."""
        low, best, high = (
            float(f"{value:.2g}") if abs(value) > 100 else value
            for value in vars(estimate).values()
        )
        ends = self.number(low, digits), self.number(high, digits)
        span = "" if ends[0] == ends[1] else self("span", low=ends[0], high=ends[1])
        return self.number(best, digits, unit), span

    def estimate(self, estimate: Estimate, digits: int = 0, unit: str = "") -> str:
        best, span = self.parts(estimate, digits, unit)
        return f"{best} ({span})" if span else best

    def points(self, estimate: Estimate) -> str:
        """Return whole points, like the means that they lie between."""
        return self.estimate(
            estimate, 0, self("point" if abs(round(estimate.best)) == 1 else "points")
        )

    def as_typed(self, celsius: float) -> str:
        return f"{self.degrees(celsius):.0f}" + "F" * self._fahrenheit

    def degrees(self, celsius: float) -> float:
        return 32 + 1.8 * celsius if self._fahrenheit else celsius

    def temperature(self, celsius: float) -> str:
        return self.number(self.degrees(celsius), 0, self.degree)

    def difference(self, kelvin: float) -> str:
        return self.number(1.8 * kelvin if self._fahrenheit else kelvin, 1, self.degree)

    def flow(self, m3_h: float) -> str:
        return self._both(m3_h, "m³/h", "cfm")

    def volume(self, m3: float) -> str:
        return self._both(m3, "m³", "ft³")

    def _both(self, value: float, unit: str, other: str) -> str:
        beside = f" ({self.number(units.to_us(value, unit), 0, other)})"
        return self.number(value, 0, unit) + beside * self._fahrenheit

    def month(self, number: int) -> str:
        return self("months").split()[number - 1]

    def day(self, time: datetime) -> str:
        return self("day", day=time.day, month=self.month(time.month)[:3])

    def date(self, time: datetime) -> str:
        return self("day", day=time.day, month=f"{self.month(time.month)} {time.year}")

    def months(self, numbers: list[int]) -> str:
        """Some of the twelve, as runs that may pass New Year."""
        runs = []
        for first in (number for number in numbers if (number - 2) % 12 + 1 not in numbers):
            last = first
            while last % 12 + 1 in numbers:
                last = last % 12 + 1
            names = {"first": self.month(first), "last": self.month(last)}
            runs.append(self("in_month" if first == last else "in_months", **names))
        return self("and").join(runs) or self("all_year")
