"""Bytes to text, for every file and stream that a user hands in."""

import io
from collections.abc import Sequence

from dewpilot.errors import UserError

UNICODE = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
# What loggers' programs write. With every encoding allowed, a few words are too little to go by.
ANY = (*UNICODE, "cp1252", "cp1250", "cp1251", "cp932", "gb18030", "mac-roman", "cp850")


def encoding_of(sample: bytes, chosen: str | None = None, among: Sequence[str] = ANY) -> str:
    """The sample is best a few lines with words in them: rows of numbers mislead chardet."""
    if chosen:
        try:
            io.TextIOWrapper(io.BytesIO(), chosen)
        except LookupError:
            raise UserError(f"there is no text encoding called {chosen!r}") from None
        return chosen
    if sample.isascii() and b"\0" not in sample:  # this saves chardet's 0.2 s and 40 MB
        return "utf-8"
    from chardet import detect

    found = detect(sample, include_encodings=among, no_match_encoding="utf-8", compat_names=False)
    return found["encoding"] or "utf-8"
