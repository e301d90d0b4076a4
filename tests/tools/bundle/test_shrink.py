import ast

from dewpilot import bundle
from dewpilot.bundle.shrink import shrunk

BASE = """\
_STEP = 2.5
_TEXT = "_kept"
def _early():
    return _LATE
_LATE = 7
class Base:
    def __init__(self):
        self._own, self._inherited, self._poked, self._kept = 1, 10, 100, 1000
    def total(self):
        return self._own + self._inherited + self._poked + getattr(self, _TEXT) + _STEP + _early()
"""
CHILD = """\
from base import Base
class Child(Base):
    def __init__(self):
        super().__init__()
        self._mine = 5
        self._inherited += self._mine
_child = Child()
_child._poked = 200
result = f"{_child.total()} a_long_identifier", "a_long_identifier"
"""


def test_names_that_cross_files_keep_working():
    sources = shrunk({"base": BASE, "child": CHILD})
    base = {"const": lambda value: value}
    exec(sources["base"], base)
    child = {"Base": base["Base"]}
    exec(sources["child"].replace("from base import Base", ""), child)
    assert child["result"] == ("1225.5 a_long_identifier", "a_long_identifier")
    assert "_own" not in sources["base"]
    assert "const((2.5))" in sources["base"]
    assert "const((7))" not in sources["base"]


def test_no_literal_of_the_libraries_changes_or_moves_to_another_line():
    def literals(source):
        found = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Constant))
        return {(node.lineno, repr(node.value)) for node in found}

    sources = bundle.sources("lib")
    for name, source in shrunk(sources).items():
        assert literals(source) == literals(sources[name]), name
