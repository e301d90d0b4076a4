"""What is remembered of a plug from one round of calls to the next."""


class Session:
    def __init__(self) -> None:
        self.address: str | None = None  # kept while it answers, so that "off" waits for no name
        self.generation = 0  # until it has been introduced
        self.challenge = ""
        self.challenge_uses = 0
        self.left_on: bool | None = None  # None while that is unknown
        self.wish = False
        self.switched_at = self.by_hand_until = self.drew_at = self.failures = 0
        self.counter_wh: int | None = None
