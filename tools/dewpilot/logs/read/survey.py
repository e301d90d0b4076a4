"""The unit of a column that states none, from its values, or a refusal to guess."""

import re
from collections.abc import Iterator

import numpy as np

import humidity
from dewpilot.errors import UserError

from .block import Block
from .columns import Layout, keys_of
from .dialect import FOOTER
from .options import AmbiguousError, Options
from .pairs import Column
from .table import Table
from .units import RANGES, UNITS, Values, numbers, plain, possible

WARMEST_WITHOUT_UNIT = 45
_HOTTEST_FAHRENHEIT = 140  # above this lie marks for a missing value, and kelvin
_ENOUGH = 200  # values, to know their size

# Station pressures from the shore up to 4000 m.
_USUAL_HPA = (600, 1100)

_UNIT_IN_TITLE = re.compile(
    r"(?:°|\b(?:deg(?:rees?)?|grad|units?|einheit|scale)\W*|temp\w* ?[(\[])([cf])\b"
    r"|(celsius|fahrenheit)"
)


class Survey:
    """`unit_of` gives a column's unit, and how it is known where the name doesn't say."""

    def __init__(self, table: Table, layout: Layout, options: Options) -> None:
        self._table, self._layout, self._options = table, layout, options
        self._warm: dict[Column, tuple[int, float]] | None = None

    def unit_of(self, column: Column) -> tuple[str, str]:
        kind, stated = column.meaning.kind, column.meaning.unit
        if chosen := self._options.unit(kind):
            return chosen, ""
        if kind == "rh":
            return self._humidity_unit(column)
        if stated:
            return stated, ""
        return self._temperature_unit(column) if kind == "t" else self._pressure_unit(column)

    def is_empty(self, column: Column) -> bool:
        return not any(len(values) for values in self._all_values(column))

    def _refusal(self, column: Column, problem: str, *units: str) -> AmbiguousError:
        flag = f"{self._options.prefix}{column.meaning.kind}-unit"
        flags = " or ".join(f"{flag} {unit}" for unit in units)
        return AmbiguousError(f"{self._table.name}: {column.title} {problem}: add {flags}")

    def _values(self, block: Block, column: Column) -> Values:
        values = numbers(block.column(column.index))
        if column.key is not None and self._layout.shape == "long":
            values[np.array(keys_of(block, self._layout.key_indexes)) != column.key] = np.nan
        return values

    def _all_values(self, column: Column) -> Iterator[Values]:
        for block in self._table.blocks():
            values = self._values(block, column)
            yield values[~np.isnan(values)]

    def _first_values(self, column: Column, low: float, high: float) -> Values:
        found = np.empty(0)
        for values in self._all_values(column):
            found = np.append(found, values[(values > low) & (values < high)])
            if len(found) >= _ENOUGH:
                break
        return found

    def _humidity_unit(self, column: Column) -> tuple[str, str]:
        low, high = RANGES["rh"]
        shares = larger = 0
        for values in self._all_values(column):
            shares += int(((values > low) & (values <= high / 100)).sum())
            larger += int(((values > high / 100) & (values <= high)).sum())
            if larger > shares:
                return "percent", ""
        if not shares:
            return "percent", ""
        if column.meaning.unit == "percent" or larger > shares / 10:
            raise self._refusal(column, "lies mostly between 0 and 1", "fraction", "percent")
        return "fraction", "no unit given, and its values lie between 0 and 1"

    def _pressure_unit(self, column: Column) -> tuple[str, str]:
        values = self._first_values(column, 0, 200_000)
        middle = float(np.median(values)) if len(values) else 1000
        units = ["hPa", "Pa", "kPa", "inHg", "mmHg"]
        fitting = [u for u in units if _USUAL_HPA[0] <= middle * UNITS[u].scale <= _USUAL_HPA[1]]
        if len(fitting) > 1:
            raise self._refusal(column, f"has no unit, and is about {middle:.0f}", *fitting)
        return (fitting[0], "no unit given; by its size") if fitting else ("hPa", "")

    def _temperature_unit(self, column: Column) -> tuple[str, str]:
        values = self._first_values(column, -90, 900)
        middle = float(np.median(values)) if len(values) else 0
        if (
            re.search(r"\b0[.,]1 ?(?:°|deg|grad)|tenths|zehntel", self._title())
            and not (values % 1).any()
        ):
            raise UserError(
                f"{self._table.name}: its title speaks of tenths of a degree: divide "
                f"{column.title} by 10, or add {self._options.prefix}t-unit C if that is done"
            )
        tenths = ""
        if values.max(initial=0) > RANGES["t"][1] and not (values % 1).any():
            tenths = " (if these are tenths of a degree, divide them by 10)"
        if middle > _HOTTEST_FAHRENHEIT:
            if 230 < middle < 330 and (values % 1).any():  # whole ones may be tenths of °C
                return "K", "no unit given; by its size"
            raise self._refusal(column, f"has no unit, and is about {middle:.0f}{tenths}", "K", "F")
        if self._table.is_own and self._is_mostly_cool():
            return "C", "as in dewpilot's own logs"
        if unit := self._unit_in_title():
            return unit, "as the title says"
        if unit := self._unit_by_dew_point():
            return unit, "no unit given; the log's own dew point fits only this one"
        warm = self._warm_readings()
        if warm:  # one logger has one unit, so a warm room puts the cold garden in doubt too
            column, (line, value) = next(iter(warm.items()))
            problem = f"has no unit, and is {value:g} in line {line}{tenths}"
            raise self._refusal(column, problem, "F", "C")
        return "C", f"no unit given, and all values lie under {WARMEST_WITHOUT_UNIT}"

    def _unstated(self) -> list[Column]:
        return [sensor.t for sensor in self._layout.sensors if not sensor.t.meaning.unit]

    def _warm_readings(self) -> dict[Column, tuple[int, float]]:
        """The first temperature without a unit that is too warm to be taken as °C."""
        if self._warm is None:
            self._warm = {}
            for block in self._table.blocks():
                for column in self._unstated():
                    values = self._values(block, column)
                    warm = (values >= WARMEST_WITHOUT_UNIT) & (values <= _HOTTEST_FAHRENHEIT)
                    for row in np.flatnonzero(warm & (values != 99.9)).tolist():
                        if not FOOTER.match(block.lines[row]):
                            self._warm[column] = block.first_line + row, float(values[row])
                            return self._warm
        return self._warm

    def _is_mostly_cool(self) -> bool:
        """So that a sensor's glitch is not taken for a sign of °F."""
        firsts = [self._first_values(column, -90, 900) for column in self._unstated()]
        return all(np.median(values) < WARMEST_WITHOUT_UNIT for values in firsts if len(values))

    def _title(self) -> str:
        return plain(" ".join(self._table.top[: self._table.name_line or 0]))

    def _unit_in_title(self) -> str:
        said = {letter or word[0] for letter, word in _UNIT_IN_TITLE.findall(self._title())}
        return said.pop().upper() if len(said) == 1 else ""

    def _unit_by_dew_point(self) -> str:
        """The unit in which a dew point column agrees with a sensor, if the other is well off."""
        sample = self._table.sample
        dews = [c for c in self._layout.candidates if c.meaning.kind == "dew" and c.key is None]
        errors = {"C": np.inf, "F": np.inf}
        for sensor in self._layout.sensors[:8]:
            rh = possible(numbers(sample.column(sensor.rh.index)[:50]), "rh", "percent")
            for unit in errors if not sensor.t.meaning.unit else ():
                t = possible(numbers(sample.column(sensor.t.index)[:50], unit), "t", unit)
                good = (t + rh > -np.inf) & (rh > 1)
                own = np.array(list(map(humidity.dew_point, t[good].tolist(), rh[good].tolist())))
                for dew in dews[:8]:
                    theirs = numbers(sample.column(dew.index)[:50], dew.meaning.unit or unit)
                    misses = np.abs(theirs[good] - own)
                    if np.isfinite(misses).sum() >= 3:
                        errors[unit] = min(errors[unit], float(np.nanmedian(misses)))
        best, other = sorted(errors, key=errors.__getitem__)
        return best if errors[best] < 0.3 and errors[other] > 1 else ""
