import csv
import io
from dataclasses import dataclass

import pytest

from dewpilot.cli import main


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        assert self.status == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out)))

    @property
    def airs(self):
        """°C and % of each tidy row; None for a gap."""
        return [tuple(float(r[c]) if r[c] else None for c in ("t_c", "rh")) for r in self.rows]

    @property
    def times(self):
        return [row["time"] for row in self.rows]

    @property
    def refusal(self):
        assert (self.status, self.out, self.err.count("\n")) == (2, "", 1), self.out + self.err
        return self.err


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(content, name="log.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return write


@pytest.fixture
def dewpilot(capsys, write):
    def run(*arguments):
        status = main(arguments)
        return Result(status, *capsys.readouterr())

    return run


@pytest.fixture
def tidy(dewpilot, write):
    return lambda content, *flags: dewpilot("convert", "--tidy", write(content), *flags)


@pytest.fixture
def convert(dewpilot, write):
    return lambda content, *flags: dewpilot("convert", write(content), *flags)
