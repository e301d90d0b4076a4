"""Stored numbers come back from a flash chip: check them before they steer anything."""

_LARGEST = 1 << 40


def numbers(stored: object, count: int) -> "list[float] | None":
    """`stored` if it is a list of `count` finite numbers, else None."""
    if not isinstance(stored, list) or len(stored) != count:
        return None
    for value in stored:
        if type(value) not in (int, float) or not -_LARGEST < value < _LARGEST:
            return None
    return stored
