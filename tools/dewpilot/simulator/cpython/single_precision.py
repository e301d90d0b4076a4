"""Compile device code so that CPython rounds every float to 32 bits, as the ESP32 does.

Rounding the double result of +, -, *, / or sqrt gives exactly the single-precision result.
"""

import ast
from array import array
from functools import cache
from pathlib import Path
from types import CodeType

from dewpilot import DEVICE_ROOT

_NAME = "_to_single"
_MAKE_FLOATS = {"float", "round", "sum", "exp", "log", "log10", "sqrt", "pow", "tanh"}
_cell = array("f", [0.0])


def to_single(value: object) -> object:
    if value.__class__ is not float:
        return value
    _cell[0] = value
    return _cell[0]


class _Rounder(ast.NodeTransformer):
    """Rounds constants, and the results of arithmetic and of calls."""

    def _rounded(self, node: ast.expr) -> ast.expr:
        return ast.copy_location(ast.Call(ast.Name(_NAME, ast.Load()), [node], []), node)

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        if isinstance(node.value, float):
            return ast.copy_location(ast.Constant(array("f", [node.value])[0]), node)
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        return self._rounded(node)

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        name = ast.unparse(node.func).removeprefix("math.")
        return self._rounded(node) if name in _MAKE_FLOATS else node

    def visit_AugAssign(self, node: ast.AugAssign) -> list[ast.stmt]:
        self.generic_visit(node)
        target = ast.unparse(node.target)
        return [node, ast.copy_location(ast.parse(f"{target} = {_NAME}({target})").body[0], node)]


@cache
def single_code(path: Path) -> CodeType:
    """For the `code` argument of a Runtime or a Simulation."""
    tree = _Rounder().visit(ast.parse(path.read_bytes()))
    tree.body[:0] = ast.parse(f"from {__name__} import to_single as {_NAME}").body
    name = path.relative_to(DEVICE_ROOT).as_posix()
    code: CodeType = compile(ast.fix_missing_locations(tree), name, "exec")
    return code
