"""Questions at the terminal."""

import getpass
import sys

from dewpilot.errors import UserError


def ask(question: str, *, secret: bool = False) -> str:
    try:
        return getpass.getpass(question) if secret and sys.stdin.isatty() else input(question)
    except EOFError:
        print()
        raise UserError(
            "the input ended before an answer came: run this in a terminal, or with --yes"
        ) from None


def confirm(question: str) -> bool:
    """Only a clear yes is a yes."""
    return ask(f"{question} [y/N] ").strip().lower() in ("y", "yes")
