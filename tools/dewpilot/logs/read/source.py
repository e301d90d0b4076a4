"""A file, a workbook or standard input as lines of text that can be read more than once."""

import codecs
import io
import os
import re
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO

from dewpilot.errors import UserError
from dewpilot.text import encoding_of

from .workbook import Sheet, sheets_as_text

LONGEST_LINE = 65_536  # characters
_CHUNK = 1 << 17

_SAMPLE = 2048  # bytes
_SAMPLE_LINES = 5

_FOREIGN = (
    (rb"\xd0\xcf\x11\xe0", "an old .xls or a locked workbook: save it as .xlsx or CSV"),
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf", "a packed file: unpack it first"),
    (rb"%PDF", "a PDF: export the log as CSV or .xlsx"),
    (rb"SQLite format", "a database: export the log as CSV"),
    (rb"(?i)\s*<(?:\?xml|!doctype|html|table)", "HTML or XML: export the log as CSV or .xlsx"),
    (rb'\s*(?:\[\s*)*\{\s*"', "JSON: export the log as CSV or .xlsx"),
)
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")


class Source:
    """Text in a seekable file. `newline` and `encoding` are as found, for writing alike."""

    def __init__(
        self, name: str, file: IO[bytes], encoding: str | None = None, sheet: Sheet | None = None
    ) -> None:
        self.name = name
        self.sheet = sheet
        self.size = file.seek(0, os.SEEK_END)
        self.position = 0
        self.open_line: str | None = None  # the last, once it is read, if it has no end
        self._file = file
        file.seek(0)
        head = file.read(_CHUNK)
        self.encoding = encoding_of(b"" if encoding else _sample(file, head), encoding)
        self.garbled_line = 0  # the first with bytes that are not in that encoding
        text = head.decode(self.encoding, "replace")
        for start, what in _FOREIGN:
            if re.match(start, head.removeprefix(codecs.BOM_UTF8)):
                raise UserError(f"{name} is {what}")
        if len(_CONTROL.findall(text)) > len(text) // 100 or (head and not text.strip("\0")):
            raise UserError(f"{name} is not text: export the log as CSV or .xlsx")
        ending = re.search("\r\n|\n|\r", text)
        self.newline = ending[0] if ending else "\n"

    def chunks(self) -> Iterator[list[str]]:
        """All lines from the start, a few thousand at a time, without their ends."""
        decoder = io.IncrementalNewlineDecoder(
            codecs.getincrementaldecoder(self.encoding)("replace"), translate=True
        )
        position, count, rest = 0, 0, ""
        while position < self.size:  # a logger may still be adding to the file
            self._file.seek(position)
            data = self._file.read(min(_CHUNK, self.size - position))
            self.position = position = position + len(data) if data else self.size
            try:
                text = rest + decoder.decode(data, final=position == self.size)
            except UnicodeError:
                raise UserError(
                    f"{self.name} is not in {self.encoding}: check --encoding"
                ) from None
            # A power cut leaves NULs on a card; joining two files leaves a byte-order mark.
            lines = text.replace("\0", "").replace("\ufeff", "").split("\n")
            longest = max(lines, key=len)
            if len(longest) > LONGEST_LINE:
                raise UserError(
                    f"{self.name}: line {count + lines.index(longest) + 1} is longer than the "
                    f"limit of {LONGEST_LINE:,} characters: a log has one reading a line"
                )
            if "\ufffd" in text and not self.garbled_line:
                self.garbled_line = count + text.count("\n", 0, text.index("\ufffd")) + 1
            rest = lines.pop()
            count += len(lines)
            if position == self.size and rest:
                lines.append(rest)
                self.open_line = rest
            if lines:
                yield lines


def open_sources(
    path: str, files: ExitStack, encoding: str | None, sheet: str | None
) -> Iterator[Source]:
    """The file's text, or that of each sheet of a workbook in turn. `files` closes them."""
    name = "standard input" if path == "-" else path
    file = _open_seekable(path, files)
    if file.read(4) != b"PK\x03\x04":
        if sheet is not None:
            raise UserError(f"{name} is not a workbook, so it has no sheet {sheet!r}")
        yield Source(name, file, encoding)
        return
    for found, text in sheets_as_text(name, file, sheet):
        yield Source(f"{name} (sheet {found.title!r})", files.enter_context(text), "utf-8", found)


def _open_seekable(path: str, files: ExitStack) -> IO[bytes]:
    if path == "-":
        if sys.stdin.isatty():
            raise UserError("nothing is piped in: name a file, or pipe a log into this command")
        return _spooled(sys.stdin.buffer, files)
    try:
        file = files.enter_context(open(path, "rb"))  # noqa: SIM115
    except OSError as error:
        raise UserError(f"can't read {path}: {error.strerror}") from None
    return file if stat.S_ISREG(os.fstat(file.fileno()).st_mode) else _spooled(file, files)


def _spooled(stream: IO[bytes], files: ExitStack) -> IO[bytes]:
    """A copy on disk: units and dates are settled from the whole log before a row is written."""
    copy = files.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    head = stream.read(4 * LONGEST_LINE + 4)
    copy.write(head)
    if head.startswith(b"PK") or b"\n" in head or b"\r" in head:  # else it is refused as it is
        shutil.copyfileobj(stream, copy)
    copy.seek(0)
    return copy


def _sample(file: IO[bytes], head: bytes) -> bytes:
    """The header, as a rule: the first lines that are more than ASCII."""
    if head[:200].count(0) > len(head[:200]) / 4:  # wide characters, so these are no lines yet
        return head[: min(_SAMPLE, len(head) // 4 * 4)]
    chunk = head + file.readline(_CHUNK)
    while chunk and chunk.isascii():
        chunk = file.read(_CHUNK) + file.readline(_CHUNK)
    lines = [line.replace(b"\0", b"") for line in chunk.splitlines() if not line.isascii()]
    return b"\n".join([*lines[:_SAMPLE_LINES], b""])
