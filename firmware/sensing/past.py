"""What is known against a sensor, as numbers that outlast a restart. In memory only for that."""

from .trust import MOST_STRIKES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .sensor import Sensor

NUMBERS = 23


def key_of(sensor: "Sensor") -> str:
    """Another kind of chip in the same place starts afresh."""
    return f"{sensor.place} {sensor.kind.name}"


def past_of(sensor: "Sensor") -> "list[int]":
    """The first number is the seconds of probation that are left."""
    probation, stillness = sensor.probation, sensor.stillness
    numbers = [probation.owed_s, probation.strikes, probation.clean_s, probation.sunk_rh]
    numbers += sensor.at_top or (-1, 0, 0, 0, 0)
    numbers += (stillness.fine_changes, stillness.readings)
    for each in (stillness.t, stillness.rh):
        numbers += (each.value, each.held_s, each.repeats, each.low, each.high, each.habit)
    return numbers


def restore(sensor: "Sensor", numbers: "list[int]") -> None:
    probation, stillness = sensor.probation, sensor.stillness
    owed_s, strikes, probation.clean_s, probation.sunk_rh = numbers[:4]
    probation.strikes = max(0, min(strikes, MOST_STRIKES))
    probation.owed_s = max(0, min(owed_s, probation.term_s()))
    sensor.at_top = numbers[4:9] if numbers[4] >= 0 else None
    stillness.fine_changes, stillness.readings = numbers[9:11]
    for each, stored in ((stillness.t, numbers[11:17]), (stillness.rh, numbers[17:])):
        each.value, each.held_s, each.repeats, each.low, each.high, habit = stored
        each.habit = max(1, habit) if each.habit and habit else each.habit
