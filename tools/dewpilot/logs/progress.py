"""A progress line on standard error, for runs that last."""

import sys
from collections.abc import Iterable
from typing import Any

from tqdm import tqdm


def progress(
    doing: str, unit: str, items: Iterable[Any] = (), total: int | None = None
) -> "tqdm[Any]":
    pause_s = 0.2 if sys.stderr.isatty() else 2  # in a file or a pipe, now and then is enough
    return tqdm(
        items, doing, total, leave=False, mininterval=pause_s, unit=unit, unit_scale=True, delay=1
    )
