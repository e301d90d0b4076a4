"""The one schema of the settings: it drives the checks, the command line, the form and the docs.

Each group is a module with TITLE, FIELDS and, for rules across settings, check(settings), which
sees this group and the earlier ones.
"""

from ..transient import borrow
from .values import SettingsError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from .field import Field
    from .values import Settings

GROUPS = ("general", "wiring", "sensing", "rule", "display", "network", "mqtt")


def group(name: str) -> "Any":
    return borrow("firmware.schema." + name)  # its texts would fill the heap if they stayed


def fields() -> "Iterator[Field]":
    for name in GROUPS:
        yield from group(name).FIELDS


def complete(chosen: "Settings") -> "Settings":
    """Every setting: those chosen, checked, and the defaults of the rest."""
    settings: Settings = {}
    for name in GROUPS:
        _add_group(group(name), chosen, settings)
    for name in chosen:
        if name not in settings:
            raise SettingsError(f"there is no setting called {repr(name)[:40]}")
    return settings


def _add_group(module: "Any", chosen: "Settings", settings: "Settings") -> None:
    for field in module.FIELDS:
        settings[field.name] = value = chosen.get(field.name, field.default)
        field.check(value)
    if hasattr(module, "check"):
        module.check(settings)
