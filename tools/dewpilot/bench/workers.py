"""A benchmark's cellars, spread over the processor's cores."""

import multiprocessing
import signal
from collections.abc import Callable, Sequence
from typing import TypeVar

from tqdm import tqdm

from dewpilot import device

Case = TypeVar("Case")
Result = TypeVar("Result")


def each_cellar(
    work: Callable[[Case], Result], cases: Sequence[Case], jobs: int | None
) -> list[Result]:
    """A Pool, unlike an executor, ends its workers at Ctrl-C instead of waiting for them."""
    with multiprocessing.Pool(jobs, _prepare) as pool:
        results = pool.imap(work, cases)
        return list(tqdm(results, total=len(cases), unit="cellar", leave=False, disable=None))


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    device.make_importable()
