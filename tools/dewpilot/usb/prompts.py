"""Questions at the terminal."""

import getpass
import sys

from dewpilot.errors import UserError


def ask(question: str, *, secret: bool = False, instead: str = "with --yes") -> str:
    """`instead` tells how to do without the question."""
    while True:
        try:
            return getpass.getpass(question) if secret and sys.stdin.isatty() else input(question)
        except UnicodeError:
            print("\n  that is not text in this terminal's encoding: type it again")
        except EOFError:
            print()
            raise UserError(
                f"the input ended before an answer came: run this in a terminal, or {instead}"
            ) from None


def confirm(question: str) -> bool:
    """Only a clear yes is a yes."""
    return ask(f"{question} [y/N] ").strip().lower() in ("y", "yes")
