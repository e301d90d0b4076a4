"""docs/settings.md, from the schema: python -m dewpilot.setup.reference > docs/settings.md"""

import sys
from typing import Any

from dewpilot import device

# The names that people read, by those that are stored.
ROLE_NAMES = {"cellar": "cellar", "display": "weather", "habitat": "terrarium"}
_INTRODUCTION = """\
# Settings

<!-- Generated from firmware/settings: python -m dewpilot.setup.reference > docs/settings.md -->

Each setting can be changed in these ways, or on the board's [web page](network.md):

```sh
dewpilot setup --set target_rh=55       # in settings.json, for a new board
dewpilot settings target_rh=55          # on a board, over USB
dewpilot simulate --set target_rh=55    # in the simulator
```

A bare number is metric, whatever the display shows. K is a difference of temperature: 1 K is 1 °C,
or 1.8 °F. Add the unit for US ones: `indoor_min_c=47F`, `margin_k=2F`, `fan_m3_h=110cfm` or
`altitude_m=900ft`.

The defaults are those of a board with no settings, and its pins are the classic ESP32's. `setup`
proposes the guides' parts, and [other pins](building.md#pins) for the S3 and the C3.
"""


def spell(field: Any, value: object) -> str:
    """A value as it is typed after NAME=. A secret is only said to be there."""
    if field.kind == "secret" and value:
        return "(hidden)"
    if value is None or isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else str(value)


def title(group: Any) -> str:
    """Return a group's heading. The API keeps the terrarium's older one."""
    return str(group.TITLE).replace("Habitat", "Terrarium")


def _allowed(field: Any) -> str:
    """Return the allowed values in words, as the setting's refusal gives them."""
    if field.name == "role":
        return "one of " + ", ".join(ROLE_NAMES.values())
    return str(field.refusal("")).removeprefix(f"{field.name} must be ").removesuffix(", not ")


def page() -> str:
    from firmware.settings import schema

    lines = [_INTRODUCTION]
    for group in map(schema.group, schema.GROUPS):
        lines += [
            f"## {title(group)}\n",
            "| Setting | Default | Values | Meaning |",
            "|---" * 4 + "|",
        ]
        for field in group.FIELDS:
            default = spell(field, field.default)
            values = "a password" if field.kind == "secret" else _allowed(field)
            cells = (f"`{field.name}`", f"`{default}`" if default else "empty", values, field.help)
            lines.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    device.make_importable()
    sys.stdout.buffer.write(page().encode())
