"""What the alerts hold between two reviews."""


class Watch:
    """A message is a key of the language's [alerts], and the local time at which it arose."""

    def __init__(self) -> None:
        self.seen: dict[str, list[int]] = {}  # for each trouble: how often, and when last
        self.open: list[str] = []  # the troubles that have been told, and are not over
        self.waiting: list[tuple[str, int]] = []
        self.bad_starts = 0  # in a row
        self.stored = ""  # what the flash has, once that is read
