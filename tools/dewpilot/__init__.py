"""dewpilot on a PC: the command, the simulator, and `from dewpilot import arrays, humidity`."""

from pathlib import Path
from typing import TYPE_CHECKING

_PACKAGE = Path(__file__).parent

# What goes on the board: packed into the wheel, or the checkout itself.
DEVICE_ROOT = _PACKAGE / "_device" if (_PACKAGE / "_device").is_dir() else _PACKAGE.parents[1]

__path__.append(str(DEVICE_ROOT / "lib"))

if TYPE_CHECKING:
    import humidity as humidity
