"""From a formula for a block of floats to a function of numbers, arrays and labelled tables."""

import inspect
import math
import sys
from collections.abc import Callable
from functools import partial, wraps
from typing import Any

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]

_BLOCK = 12_288  # values: a formula's temporaries stay in the cache, and malloc reuses them

# By an argument's name: the lowest, the highest, and how much beyond still counts as the highest.
_RANGES = dict.fromkeys(("t", "new_t", "leaf_t"), (-60, 100, 0)) | {
    "rh": (0, 100, 5),
    "p": (250, 1200, 0),
}


def elementwise(formula: Callable[..., Values]) -> Callable[..., Any]:
    """The formula gets equally long blocks, with NaN for what is out of range, and keeps them."""
    signature = inspect.signature(formula)

    @wraps(formula)
    def function(*args: Any, **kwargs: Any) -> Any:
        call = signature.bind(*args, **kwargs)
        call.apply_defaults()
        given = {
            name: value
            for name, value in call.arguments.items()
            if value is not None or signature.parameters[name].default is not None
        }
        return _labelled(partial(_in_blocks, formula, list(given)), list(given.values()))

    return function


def _in_blocks(formula: Callable[..., Values], names: list[str], *arguments: Any) -> Any:
    modes: Any = [["readonly"]] * len(arguments) + [["writeonly", "allocate"]]
    blocks = np.nditer(
        [*map(_numbers, arguments), None],
        flags=["external_loop", "buffered", "zerosize_ok"],
        op_flags=modes,
        op_dtypes=[np.float64] * (len(arguments) + 1),
        casting="same_kind",
        buffersize=_BLOCK,
    )
    with blocks, np.errstate(all="ignore"):
        for *inputs, output in blocks:
            output[...] = formula(*map(_in_range, names, inputs))
        return blocks.operands[-1][()]


def _in_range(name: str, values: Values) -> Values:
    if name not in _RANGES:
        return values
    low, high, tolerance = _RANGES[name]
    if low <= np.fmin.reduce(values) and np.fmax.reduce(values) <= high:  # these skip NaN
        return values
    possible = (values >= low) & (values <= high + tolerance)
    return np.where(possible, np.minimum(values, high), math.nan)


def _numbers(argument: Any) -> NDArray[Any]:
    """Not copied, if it holds numbers. None, NA, a masked value and a word are gaps."""
    values = np.asarray(argument)
    if values.dtype.kind in "OSUT":
        values = np.fromiter(map(_number, values.flat), float, values.size).reshape(values.shape)
    if hasattr(argument, "filled"):  # a masked array, as netCDF files give
        return np.where(argument.mask, math.nan, values)
    return values


def _number(cell: Any) -> float:
    try:
        return float(cell)
    except (TypeError, ValueError):
        return math.nan


def _labelled(compute: Callable[..., Any], arguments: list[Any]) -> Any:
    """Match values by their labels. Whoever has such an argument has imported its library."""
    xarray, pandas = sys.modules.get("xarray"), sys.modules.get("pandas")
    if xarray and any(isinstance(one, xarray.DataArray) for one in arguments):
        result = xarray.apply_ufunc(
            compute, *arguments, join="inner", dask="parallelized", output_dtypes=[float]
        )
        result.name, result.attrs = None, {}  # they tell of the argument, and its unit
        return result
    if pandas and any(isinstance(one, pandas.Series | pandas.DataFrame) for one in arguments):
        return _with_index(pandas, compute, arguments)
    return compute(*arguments)


def _with_index(pandas: Any, compute: Callable[..., Any], arguments: list[Any]) -> Any:
    """As pandas' arithmetic does, except that a Series goes down a DataFrame's rows."""
    tables = [one for one in arguments if isinstance(one, pandas.Series | pandas.DataFrame)]
    whole, *others = sorted(tables, key=lambda table: -table.ndim)
    for other in others:
        if not all(axis.equals(own) for axis, own in zip(other.axes, whole.axes, strict=False)):
            whole = whole.align(other, axis=0 if other.ndim == 1 else None)[0]

    def aligned(argument: Any) -> Any:
        if not any(argument is table for table in tables):
            return argument
        for number, (axis, own) in enumerate(zip(whole.axes, argument.axes, strict=False)):
            if not axis.equals(own):
                argument = argument.reindex(axis, axis=number)
        values = np.asarray(argument)
        return values if argument.ndim == whole.ndim else values[:, np.newaxis]

    kind = pandas.Series if whole.ndim == 1 else pandas.DataFrame
    return kind(compute(*map(aligned, arguments)), *whole.axes, copy=False)
