"""A log's sensors as series, and the choice among them."""

from collections.abc import Sequence
from typing import TypeVar

from dewpilot.errors import UserError

from .names import meaning, place_of, squeezed
from .reader import Log
from .stored import Stored, stored
from .timeline import Series as Series

AnySeries = TypeVar("AnySeries", Series, Stored)


def load(log: Log) -> list[Series]:
    """Each sensor that has a reading, whole and in memory."""
    with stored(log) as series:
        return [one.whole() for one in series]


def named(series: list[AnySeries], wanted: str, flag: str) -> AnySeries:
    short = squeezed(wanted)
    found = [one for one in series if squeezed(one.name) == short] or [
        one for one in series if short and short in squeezed(one.name)
    ]
    if not found:  # a column's "Außen" became "outdoor"
        found = [one for one in series if one.name == " ".join(meaning(f"rh {wanted}").label)]
    if len(found) != 1:
        raise UserError(f"{flag} {wanted!r}: choose one of the sensors {listed(series)}")
    return found[0]


def listed(series: Sequence[Series | Stored]) -> str:
    return ", ".join(repr(one.name) for one in series)


def placed(series: list[AnySeries], place: str) -> list[AnySeries]:
    """Those whose names put them there; first the one that has the place as its name."""
    found = [one for one in series if place_of(one.name) == place]
    names = sorted(one.name.lower() for one in series)
    if names in (["i", "o"], ["a", "i"], ["e", "i"]):  # as in T_i and T_o, außen or exterior
        found = [
            one for one in series if (one.name.lower() == "i") == (place == "indoor") and place
        ]
    return sorted(found, key=lambda one: one.name != place)


def check_zones(indoor: AnySeries, outdoor: AnySeries) -> None:
    if indoor.has_zone != outdoor.has_zone:
        raise UserError(
            "one log's times have a zone and the other's have none, so they can't be matched: "
            "give the missing one with --timezone, such as Europe/Berlin or UTC"
        )
