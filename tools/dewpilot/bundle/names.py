"""New names for the firmware's globals and attributes.

Each distinct name stays in a board's heap for good, unless MicroPython holds it already. So the
firmware takes the built-in names that it has no other use for: a method may well be called `acosh`.
"""

import ast
import builtins
import keyword
from collections.abc import Iterable, Iterator
from itertools import chain, count
from pathlib import Path
from string import ascii_lowercase

from .program import Module, Program, Target, bound_in

_ON_EVERY_PORT, _ON_THE_ESP32 = (
    part.partition("\n")[2].split()
    for part in Path(__file__).with_name("built_in_names.txt").read_text("utf-8").split("\n\n")
)

BUILT_IN = frozenset(_ON_EVERY_PORT)
_MOST_GLOBALS = 1000
_BY_TEXT = {"getattr", "hasattr", "setattr", "namedtuple"}
# The compiler and asyncio give these a meaning.
_SPECIAL = {"const", "micropython", "execfile", "async", "await", "ioctl", "throw", "readinto"}


class Names:
    """An attribute is renamed only if the firmware defines it, and nothing else could have it.

    Not so a name of MicroPython or of a library that isn't linked, nor one that may be looked up
    as a text.
    """

    def __init__(self, program: Program, library: Iterable[str]) -> None:
        nodes = list(program.nodes())
        self._program = program
        self.keywords = {node.arg for node in nodes if isinstance(node, ast.keyword)}
        texts = {
            node.value
            for module in program.modules.values()
            if _BY_TEXT & set(_identifiers(ast.walk(module.tree)))
            for node in ast.walk(module.tree)
            if isinstance(node, ast.Constant)
        }
        exposed = {name for module in program.exposed for name in program.modules[module].defined}
        trees = [ast.parse(source) for source in library]
        foreign = {name for tree in trees for name in chain(_members(tree), bound_in(tree))}
        foreign = {name for name in foreign if not _is_private(name)}
        foreign |= {*_ON_EVERY_PORT, *_ON_THE_ESP32}
        own = {name for module in program.modules.values() for name in _members(module.tree)}
        kept = (
            foreign | texts | program.declared | {name for name in exposed if not _is_private(name)}
        )
        self.renamed = {name for name in own - kept if not name.startswith("__")}
        self._shared = {
            name for module in program.modules.values() for name in _reaching_out(module)
        }

        no_globals = {*dir(builtins), *keyword.kwlist, *_SPECIAL, *self.keywords, *exposed, *own}
        no_globals |= {name for module in program.modules.values() for name in module.external}
        used = {*_identifiers(nodes), *texts, *program.declared} - self.renamed
        # A name that the firmware only calls on MicroPython's objects can still serve as a global.
        free = [name for name in _ON_EVERY_PORT if name not in no_globals]
        self._for_globals = [name for name in free if name in used]
        self._for_globals += [f"G{number}" for number in range(_MOST_GLOBALS)]
        fresh = (f"{letter}{number or ''}" for number in count() for letter in ascii_lowercase)
        taken = used | no_globals | set(self._for_globals)
        self._spare = (name for name in chain(free, fresh) if name not in taken)
        self._given: dict[object, str] = {}
        self._globals: dict[str, dict[Target, int]] = {}
        self._private: dict[str, dict[str, int]] = {}

    def attribute(self, module: str, name: str) -> str:
        if name not in self.renamed:
            return name
        if _is_private(name) and name not in self._shared:  # every module draws on the same few
            own = self._private.setdefault(module, {})
            return self._give(own.setdefault(name, len(own)))
        return self._give(name)

    def in_unit(self, unit: str, target: Target, at_home: bool) -> str:
        """What a global is called in a unit. An exception's name is shown to the owner."""
        exposed = target.module in self._program.exposed and not _is_private(target.name)
        if at_home and (exposed or target.name.endswith("Error")):
            return target.name
        names = self._globals.setdefault(unit, {})
        return self._for_globals[names.setdefault(target, len(names))]

    def _give(self, key: object) -> str:
        if key not in self._given:
            self._given[key] = next(self._spare)
        return self._given[key]


def _is_private(name: str) -> bool:
    return name.startswith("_") and not name.startswith("__")


def _members(tree: ast.AST) -> Iterator[str]:
    """The attributes that this code gives to its classes and objects."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ClassDef):
            yield from bound_in(node)
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            yield node.attr


def _reaching_out(module: Module) -> Iterator[str]:
    """The attributes that may be those of a class in another module."""
    for node in ast.walk(module.tree):
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) != "self":
            yield node.attr
        elif isinstance(node, ast.ClassDef) and any(
            ast.unparse(base) not in module.defined for base in node.bases
        ):
            yield from bound_in(node)
            yield from (part.attr for part in ast.walk(node) if isinstance(part, ast.Attribute))


def _identifiers(nodes: Iterable[ast.AST]) -> Iterator[object]:
    for node in nodes:
        yield from (getattr(node, part, None) for part in ("id", "attr", "arg", "name"))
