"""Which columns make up which sensor."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from dewpilot.errors import UserError

from .block import Block
from .dialect import FOOTER, is_value
from .names import (
    Meaning,
    as_written,
    find_name,
    meaning,
    place_of,
    pressure_level,
    squeezed,
    stated_unit,
)
from .options import Options
from .pairs import Column, pair, with_letters_as_labels
from .table import Table
from .units import UNITS, numbers, read_number, unit_named

MOST_SENSORS = 100
_MOST_SERIES = 5000

_VALUE_NAMES = "state|value|wert|messwert|reading|val|payload"
_SERIES_NAMES = (
    "entityid|entity|statisticid|field|measurement|variable|parameter|metric|quantity|topic"
    "|messgrosse|type|key|item|sensor|name"
)
_UNIT_NAMES = "unit|units|unitofmeasurement|einheit"
_SENSOR_NAMES = (
    "(?:sensor|device|stations?|logger|node|gerat|room|raum|location)(?:id|name|n[or]|number|mac)?"
    "|ort|standort|mess(?:ort|stelle|punkt)"
)
_PERHAPS_SENSOR_NAMES = (
    "id|name|channel|kanal|mac|(?:mac)?address|deveui|serial(?:number)?|place|site|zone|area|where"
)


@dataclass(frozen=True)
class Sensor:
    name: str
    t: Column
    rh: Column
    p: Column | None = None
    title: str = ""  # the name as the log spells it

    @property
    def place(self) -> str:
        return place_of(self.name)

    @property
    def columns(self) -> list[Column]:
        return [self.t, self.rh] + ([self.p] if self.p else [])


@dataclass(frozen=True)
class Layout:
    """Wide: a row has every sensor. Stacked: a row has one sensor. Long: a row has one value."""

    shape: str
    sensors: list[Sensor]
    candidates: list[Column]
    key_indexes: tuple[int, ...] = ()


def keys_of(block: Block, indexes: tuple[int, ...]) -> list[str]:
    columns = [map(str.strip, block.column(index)) for index in indexes]
    return list(map(" ".join, zip(*columns, strict=True)))


def find_layout(table: Table, options: Options) -> Layout:
    columns = [
        Column(index, table.title_of(index), _meaning_of(name, table.sample.column(index)))
        for index, name in enumerate(table.names)
    ]
    for index in find_name(table.names, "hr?"):
        if _is_hour(table, index):
            columns[index] = replace(columns[index], meaning=Meaning(""))
    columns = with_letters_as_labels(columns, table.names)
    kinds = {column.meaning.kind for column in columns}
    if not {"t", "rh"} <= kinds or find_name(table.names, "entityid"):
        long = _long_layout(table, options)
        if long:
            return long
    _apply_unit_columns(table, columns)
    sensors = _sensors(table, options, columns, table.names)
    used = {column.index for sensor in sensors for column in sensor.columns}
    for index in find_name(table.names, f"{_SENSOR_NAMES}|{_PERHAPS_SENSOR_NAMES}"):
        keys = [] if index in used else _sensor_keys(table, index)
        if len(keys) > 1 or (keys and squeezed(table.names[index]) == "sensor"):
            stacked = [_keyed(sensor, key, len(sensors) > 1) for key in keys for sensor in sensors]
            return Layout("stacked", stacked, columns, (index,))
    return Layout("wide", sensors, columns)


def find_column(table: Table, wanted: str, flag: str, names: list[str] | None = None) -> int:
    """By its whole name, by its number from 1, or by a part of its name."""
    names = table.names if names is None else names
    short = squeezed(wanted)
    for found in (
        [i for i, name in enumerate(names) if name == wanted],
        [i for i in range(len(names)) if str(i + 1) == wanted],
        [i for i, name in enumerate(names) if short and short == squeezed(name)],
        [i for i, name in enumerate(names) if short and short in squeezed(name)],
    ):
        if len(found) == 1:
            return found[0]
        if found:
            raise UserError(
                f"{table.name}: {flag} {wanted!r} fits {_listed(names, found)}: give its number"
            )
    raise UserError(f"{table.name} has no column {wanted!r} for {flag}, only {_listed(names)}")


def _listed(names: list[str], indexes: list[int] | None = None) -> str:
    indexes = list(range(len(names))) if indexes is None else indexes
    shown = [f"{i + 1} {names[i][:40]!r}" if names[i] else str(i + 1) for i in indexes[:16]]
    return ", ".join(shown) + (", ..." if len(indexes) > 16 else "")


def _is_hour(table: Table, index: int) -> bool:
    """HR is French and Spanish for RH, but not where it follows the day and stays within 24."""
    after_day = index - 1 in find_name(table.names, "day|dd?|dy|doy|tag|date|datum")
    return after_day and not (numbers(table.sample.column(index)) > 24).any()


def _meaning_of(name: str, cells: list[str]) -> Meaning:
    """The name's meaning, helped by a unit in the cells."""
    said = meaning(name)
    filled = [cell for cell in cells if cell.strip()][:50]
    unit = next(filter(None, (read_number(cell)[1] for cell in filled[:5])), "")
    if unit:
        return _with_unit(name, said, unit)
    if said.doubtful and not any(map(is_value, filled)):
        return Meaning("")
    return said


def _with_unit(name: str, said: Meaning, unit: str) -> Meaning:
    if not name or re.fullmatch(_VALUE_NAMES, squeezed(name)):
        return Meaning(UNITS[unit].kind, unit)
    if UNITS[unit].kind == said.kind:
        return said._replace(unit=unit, doubtful=said.doubtful and said.kind == "p")
    return said if said.kind else meaning(f"{name} ({UNITS[unit].symbol})")


def _apply_unit_columns(table: Table, columns: list[Column]) -> None:
    """A `Unit` column speaks for the one before it, and for others of its kind that have none."""
    found = find_name(table.names, rf".*(?:{_UNIT_NAMES})\d*")
    units = {index: unit for index in found if (unit := _unit_in(table, index))}
    for column in columns:
        name, said = table.names[column.index], column.meaning
        fitting = [unit for unit in units.values() if UNITS[unit].kind == said.kind]
        after = units.get(column.index + 1)
        if column.index in units:
            said = Meaning("")
        elif after in fitting or (after and re.fullmatch(_VALUE_NAMES, squeezed(name))):
            said = _with_unit(name, said, units[column.index + 1])
        elif len(set(fitting)) == 1 and not said.unit:
            said = said._replace(unit=fitting[0])
        columns[column.index] = replace(column, meaning=said)


def _unit_in(table: Table, index: int) -> str:
    named = [unit_named(cell) for cell in table.sample.column(index) if cell.strip()]
    if 2 * named.count("") >= len(named):  # such as the flats A, B and C
        return ""
    cells = {cell for block in table.blocks() for cell in block.column(index)}
    units = set(map(unit_named, cells)) - {""}
    if len(units) > 1:
        symbols = " and ".join(sorted(UNITS[unit].symbol for unit in units))
        raise UserError(
            f"{table.name}: {table.title_of(index)} has {symbols}: make a file for each unit"
        )
    return units.pop()


def _sensor_keys(table: Table, index: int) -> list[str]:
    """The sensors that a column tells apart; none if it is a counter or a remark."""
    certain = re.fullmatch(_SENSOR_NAMES, squeezed(table.names[index]))
    counts: Counter[str] = Counter()
    for block in table.blocks():
        keys = keys_of(block, (index,))
        if block.widths != {table.width}:  # a remark is no sensor
            keys = [
                k for k, row in zip(keys, block.rows, strict=True) if 2 * len(row) > table.width
            ]
        counts.update(keys)
        del counts[""], counts[table.names[index]]
        if len(counts) > MOST_SENSORS:
            if not certain or 2 * len(counts) > counts.total():
                return []
            raise UserError(f"{table.name} has more than {MOST_SENSORS} sensors: export fewer")
    if not certain and 2 * len(counts) > counts.total():
        return []
    return [key for key in counts if not FOOTER.fullmatch(key)]


def _keyed(sensor: Sensor, key: str, several: bool) -> Sensor:
    t, rh = replace(sensor.t, key=key), replace(sensor.rh, key=key)
    name, title = (f"{key} {own}" if several else key for own in (sensor.name, sensor.title))
    return Sensor(name, t, rh, sensor.p and replace(sensor.p, key=key), title)


def _long_layout(table: Table, options: Options) -> Layout | None:
    values = find_name(table.names, _VALUE_NAMES)
    indexes = tuple(find_name(table.names, f"{_SERIES_NAMES}|{_SENSOR_NAMES}"))
    if not values or not indexes:
        return None
    indexes = tuple(find_name(table.names, "entityid")) or indexes
    unit_indexes = tuple(find_name(table.names, _UNIT_NAMES))
    units: dict[str, str] = {}
    for block in table.blocks():
        stated = keys_of(block, unit_indexes) or [""] * len(block.lines)
        for key, unit in dict.fromkeys(zip(keys_of(block, indexes), stated, strict=True)):
            units[key] = units.get(key) or unit
        if len(units) > _MOST_SERIES:
            raise UserError(f"{table.name} has more than {_MOST_SERIES} series: export fewer")
    keys = [key for key in units if key.strip()]
    columns = [Column(values[0], repr(key), _entity(key, units[key]), key) for key in keys]
    columns = with_letters_as_labels(columns, keys)
    return Layout("long", _sensors(table, options, columns, keys), columns, indexes)


def _entity(key: str, unit: str) -> Meaning:
    if re.match(r"(?:binary_sensor|switch|automation|input_\w+|number|select|button)\.", key):
        return Meaning("")
    name = re.sub(r"^sensor\.", "", key)
    # A "temperature and humidity sensor" names both in each entity; the last word counts.
    words = re.split("_", name)
    kinds = [i for i, said in enumerate(map(meaning, words)) if said.kind and not said.doubtful]
    if len({meaning(words[i]).kind for i in kinds}) > 1:
        name = "_".join(word for i, word in enumerate(words) if i not in kinds[:-1])
    said = meaning(name)
    if unit and said.kind:
        stated = stated_unit(f"({unit})", said.kind)
        return said._replace(unit=stated) if stated else Meaning("")
    return said


def _sensors(
    table: Table, options: Options, columns: list[Column], names: list[str]
) -> list[Sensor]:
    def named(kind: str, wanted: str) -> Column:
        index = find_column(table, wanted, options.prefix + kind, names)
        said = columns[index].meaning
        if said.kind != kind:
            said = Meaning(kind, stated_unit(names[index], kind))
        return replace(columns[index], meaning=said._replace(doubtful=False))

    def found(kind: str, wanted: tuple[str, ...]) -> list[Column]:
        if wanted:
            return [named(kind, one) for one in wanted]
        return [column for column in columns if column.meaning.kind == kind]

    ts, rhs = found("t", options.t), found("rh", options.rh)
    if options.t and options.rh:
        if len(ts) != len(rhs):
            raise UserError(f"give {options.prefix}t and {options.prefix}rh equally often")
        pairs = list(zip(ts, rhs, strict=True))
    else:
        pairs = pair(ts, rhs)
    flags = f"{options.prefix}t COLUMN and {options.prefix}rh COLUMN"
    if not pairs or any((t.index, t.key) == (rh.index, rh.key) for t, rh in pairs):
        missing = " or ".join(n for n, c in (("temperature", ts), ("humidity", rhs)) if not c)
        problem = f"no name says {missing}" if missing else "can't tell which columns are a pair"
        raise UserError(f"{table.name}: {problem}: choose with {flags} from {_listed(names)}")
    if len(pairs) > MOST_SENSORS:
        raise UserError(f"{table.name} has more than {MOST_SENSORS} sensors: choose with {flags}")
    pressures = found("p", (options.p,) if options.p else ())
    sensors: list[Sensor] = []
    for t, rh in pairs:
        label = [word for word in t.meaning.label if word in rh.meaning.label]
        name = " ".join(label or t.meaning.label or rh.meaning.label) or "sensor"
        name = f"sensor {name}" if name.isdigit() else name
        if any(sensor.name == name for sensor in sensors):
            name += f" {len(sensors) + 1}"
        pressure = min(pressures, key=lambda p: _pressure_rank(p, t), default=None)
        written = " ".join(names[c.index] if c.key is None else c.key for c in (t, rh))
        sensors.append(Sensor(name, t, rh, pressure, as_written(name, written)))
    return sensors


def _pressure_rank(pressure: Column, t: Column) -> tuple[bool, bool, int]:
    own = bool(t.meaning.label) and set(t.meaning.label) <= set(pressure.meaning.label)
    return pressure.meaning.doubtful, not own, pressure_level(pressure.title)
