"""Which temperature goes with which humidity, by their names."""

import re
from dataclasses import dataclass, replace

from .names import Meaning, is_other_share, is_room, place_of, stated_unit


@dataclass(frozen=True)
class Column:
    """One series of readings. With a key, it is only in the rows that have this key."""

    index: int
    title: str
    meaning: Meaning
    key: str | None = None


def with_letters_as_labels(columns: list[Column], names: list[str]) -> list[Column]:
    """Beside `RH_F`, the F of `Temp_F` tells the sensor, and is no unit."""
    labels = {
        frozenset(c.meaning.label): c.meaning.label for c in columns if c.meaning.kind == "rh"
    }

    def settled(column: Column, name: str) -> Column:
        said = column.meaning
        label = labels.get(frozenset((*said.label, said.unit.lower())))
        if said.kind != "t" or not label or frozenset(said.label) in labels:
            return column
        rest = re.sub(rf"(?i)(?<![a-z°]){said.unit}(?![a-z])", " ", name, count=1)
        return replace(column, meaning=said._replace(unit=stated_unit(rest, "t"), label=label))

    return list(map(settled, columns, names))


def pair(ts: list[Column], rhs: list[Column]) -> list[tuple[Column, Column]]:
    """By their labels, or by those without the quantity's symbol: `Temperature T_i` is of i."""
    bare = [_without(t, ("t",)) for t in ts], [_without(rh, ("h", "u", "f")) for rh in rhs]
    return max(_by_labels(ts, rhs), _by_labels(*bare), key=len)


def _without(column: Column, symbols: tuple[str, ...]) -> Column:
    label = column.meaning.label
    for word in label:
        if word[0] in symbols and word[1:] in ("", "i", "o", "a", "e", "in", "out"):
            rest = (word[1:] if other == word else other for other in label)
            return replace(column, meaning=column.meaning._replace(label=tuple(filter(None, rest))))
    return column


def _by_labels(ts: list[Column], rhs: list[Column]) -> list[tuple[Column, Column]]:
    """By equal labels; then a humidity that is left, if only one temperature can be its own."""
    pairs: list[tuple[Column, Column]] = []
    for label in dict.fromkeys(frozenset(rh.meaning.label) for rh in rhs):
        own_ts = _surest([t for t in ts if set(t.meaning.label) == label])
        own_rhs = _surest([rh for rh in rhs if set(rh.meaning.label) == label])
        if len(own_ts) > len(own_rhs) and len({t.meaning.unit for t in own_ts}) > 1:
            best = min(own_ts, key=lambda t: t.meaning.unit or "none")  # the same in °C and °F
            own_ts = [t for t in own_ts if t.meaning.unit == best.meaning.unit]
        if len(own_ts) == len(own_rhs):
            pairs += zip(own_ts, own_rhs, strict=True)
    labels = [set(t.meaning.label) for t, _ in pairs]
    ts = _surest([t for t in ts if set(t.meaning.label) not in labels])
    rhs = _surest([rh for rh in rhs if set(rh.meaning.label) not in labels])
    if len(ts) == len(rhs) == 1 and not pairs:
        warm, damp = ts[0].meaning, rhs[0].meaning  # not "Cloud cover (%)", nor "Probe T"
        vague = (damp.doubtful and damp.label) or (warm.doubtful and not warm.unit and warm.label)
        if warm.doubtful and warm.unit and damp.unit and not is_other_share(damp.label):
            vague = False  # neither name says more, so the units do
        return [] if vague or _lie_apart(ts[0], rhs[0]) else [(ts[0], rhs[0])]
    if {"indoor"} in labels and [rh.meaning.label for rh in rhs] == [()]:
        # To a weather station, plain "Humidity" is the outdoor one.
        outdoors = [t for t in ts if t.meaning.label == ("outdoor",)]
        if len(outdoors) == 1 and not rhs[0].meaning.doubtful:
            pairs.append((outdoors[0], rhs.pop()))
    for rh in rhs:
        fitting = [t for t in ts if _akin(t, rh) and not t.meaning.doubtful]
        alone = len(fitting) == 1 and sum(_akin(fitting[0], other) for other in rhs) == 1
        if alone and not rh.meaning.doubtful:
            pairs.append((fitting[0], rh))
    return sorted(pairs, key=lambda pair: pair[0].index)


def _lie_apart(t: Column, rh: Column) -> bool:
    """Whether the names are of two rooms, or of two devices among a home's entities."""
    one, other = t.meaning.label, rh.meaning.label
    places = {place_of(" ".join(one)), place_of(" ".join(other))}
    if places in ({"indoor"}, {"outdoor"}):
        return False
    if places == {"indoor", "outdoor"}:
        return True
    differ = bool(set(one) - set(other) and set(other) - set(one))
    return differ and (t.key is not None or (is_room(one) and is_room(other)))


def _surest(columns: list[Column]) -> list[Column]:
    return [column for column in columns if not column.meaning.doubtful] or columns


def _akin(t: Column, rh: Column) -> bool:
    """Whether one's label only adds words to the other's."""
    shorter, longer = sorted((set(t.meaning.label), set(rh.meaning.label)), key=len)
    return shorter <= longer and bool(shorter or not t.meaning.label)
