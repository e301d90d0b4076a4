"""The one error that a user is meant to see."""


class UserError(Exception):
    """Bad input or a missing precondition. The message is one line: the cause, then the mend."""
