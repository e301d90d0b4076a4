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


def yes_or_no(question: str, *, default: bool = False) -> bool:
    """Ask until the answer is clear. Enter gives the default."""
    while True:
        text = ask(f"{question} (yes|no) [{'yes' if default else 'no'}]: ").strip().lower()
        if text in ("", "n", "no", "nein", "y", "yes", "j", "ja"):
            return not text.startswith("n") if text else default
        print("  answer yes or no")
