"""The scalar functions are the reference; their own tests hold them to the published values."""

import inspect
import math
import re
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pint
import polars as pl
import pytest
import xarray as xr

import humidity
from dewpilot import arrays
from firmware.control.mould import Mould

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

NAN = math.nan
DEW = 9.27  # °C, at 20 °C and 50 %: ASHRAE's tables
NAMES = [name for name in arrays.__all__ if name not in ("moisture", "mould_index")]
# Each reaches past what is possible, but for RH, of which the arrays take more.
SPANS = dict.fromkeys(("t", "new_t", "leaf_t"), (-65, 105, -60, 0, 100)) | {
    "rh": (-3, 100, 0, 1e-9, 0.01, 100),
    "p": (200, 1250, 250, 1200),
    "dew_point": (-110, 110, -100),
    "frost_point": (-110, 110, -100),
    "wet_bulb": (-65, 60, 0),
    "celsius": (-300, 1100, 0),
    "fahrenheit": (-500, 1900, 32),
    "absolute": (-1, 40, 0),
    "mixing": (-1, 40, 0, -621.945),
}


def scalar(name):
    modules = (humidity, humidity.convert, humidity.amounts, humidity.comfort)
    return next(vars(module)[name] for module in modules if name in vars(module))


def or_nan(function, *arguments):
    try:
        return function(*arguments)
    except ValueError:
        return NAN


@pytest.mark.parametrize("name", NAMES)
def test_each_agrees_with_the_scalar_function_and_has_nan_where_that_refuses(name):
    random = np.random.default_rng(1)
    columns = {}
    for parameter in inspect.signature(scalar(name)).parameters:
        low, high, *edges = SPANS[parameter]
        odd = random.choice([*edges, *edges, NAN, math.inf, -math.inf], 3000)
        columns[parameter] = np.where(
            random.random(3000) < 0.2, odd, random.uniform(low, high, 3000)
        )
    before = np.array(list(columns.values()))
    expected = [or_nan(scalar(name), *row) for row in before.T.tolist()]
    assert 50 < np.isfinite(expected).sum() < 3000
    np.testing.assert_allclose(getattr(arrays, name)(**columns), expected, rtol=1e-9, atol=1e-6)
    np.testing.assert_array_equal(list(columns.values()), before)


@pytest.mark.parametrize("name", [*NAMES, "moisture"])
def test_arguments_and_defaults_are_the_scalar_functions(name):
    ours, theirs = (inspect.signature(f).parameters for f in (getattr(arrays, name), scalar(name)))
    assert [(p.name, p.default) for p in ours.values()] == [
        (p.name, p.default) for p in theirs.values()
    ]


def test_defaults_hold():
    assert arrays.moisture(21.6, 55) == pytest.approx(humidity.moisture(21.6, 55))
    assert arrays.vapour_pressure_deficit(25, 60) == pytest.approx(0.4 * 3.1697, abs=0.002)


def test_up_to_105_percent_is_saturated():
    np.testing.assert_allclose(arrays.dew_point(12, [100, 103, 105, 105.1]), [12, 12, 12, NAN])


def test_shapes_broadcast_across_blocks():
    t, rh = np.linspace(-20, 40, 300, dtype=np.float32)[:, np.newaxis], np.arange(1, 101)
    bulbs = arrays.wet_bulb(t, rh[::-1], p=900)
    assert bulbs.shape == (300, 100)
    assert bulbs[-1, -10] == pytest.approx(humidity.wet_bulb(40, 10, 900))
    assert arrays.dew_point([], 50).shape == (0,)
    assert isinstance(arrays.dew_point(20, 50), float)


@pytest.mark.parametrize(
    "t",
    [
        [20, None],
        ["20", "unavailable"],
        np.ma.array([20, 21], mask=[False, True]),
        pd.Series([20, pd.NA]),
        pd.Series([20, None], dtype="Int64"),
        pd.Series([20, None], dtype="Float32"),
        pd.Series(["20.0", "---"]),
    ],
)
def test_every_kind_of_gap(t):
    np.testing.assert_allclose(arrays.dew_point(t, 50), [DEW, NAN], atol=0.02)


def test_series_are_matched_by_their_index():
    t, rh = pd.Series({"b": 20, "a": 5, "c": 1}, name="t"), pd.Series({"a": 100, "b": 50})
    expected = pd.Series({"a": 5, "b": DEW, "c": NAN})
    pd.testing.assert_series_equal(arrays.dew_point(t, rh), expected, atol=0.02)


def test_an_index_with_repeats_is_kept():
    log = pd.DataFrame({"t": [20, 5, 7], "rh": [50, 100, 100]}, index=[3, 1, 1])
    expected = pd.Series([DEW, 5, 7], log.index)
    pd.testing.assert_series_equal(arrays.dew_point(log.t, log.rh), expected, atol=0.02)


def test_a_series_goes_down_a_frames_rows():
    rooms = pd.DataFrame({"attic": [20, 9], "cellar": [20, 5]}, index=["noon", "night"])
    dews = arrays.dew_point(rooms, pd.Series({"night": 100, "noon": 50}))
    assert dews.loc["night"].to_dict() == pytest.approx({"attic": 9, "cellar": 5})
    assert dews.loc["noon", "attic"] == pytest.approx(DEW, abs=0.02)


def test_data_arrays_broadcast_by_name_and_keep_their_coordinates():
    t = xr.DataArray([20, 5], {"hour": ("hour", [0, 6], {"units": "h"})}, attrs={"units": "degC"})
    rh = xr.DataArray([50, 100], {"room": ["attic", "cellar"]}, name="rh")
    grams = arrays.absolute_humidity(t, rh)
    assert (grams.dims, grams.name, grams.attrs) == (("hour", "room"), None, {"units": "g/m^3"})
    assert grams.hour.attrs == {"units": "h"}
    assert float(grams.sel(hour=0, room="cellar")) == pytest.approx(17.3, abs=0.1)


def test_extra_memory_is_less_than_the_result():
    t = np.linspace(-20, 40, 500_000, dtype=np.float32)
    tracemalloc.start()
    bulbs = arrays.wet_bulb(t, 50)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * bulbs.nbytes


def test_it_imports_neither_pandas_nor_xarray():
    script = (
        "import sys; from dewpilot import arrays; arrays.rh_from_dew_point([20], 5)\n"
        "assert not {'pandas', 'xarray', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_guides_example_gives_what_it_says():
    guide = (Path(__file__).parents[3] / "docs/formulas.md").read_text(encoding="utf-8")
    example = next(b for b in re.findall("```python(.*?)```", guide, re.S) if "arrays" in b)
    names = {}
    exec(example, names)
    call, said = re.search(r"print\((.*)\)  # ([\d., ]+)", example).groups()
    np.testing.assert_allclose(eval(call, names), eval(said), atol=0.005)


def labelled(value, unit):
    return xr.DataArray([value], attrs={"units": unit})


@pytest.fixture(scope="module")
def quantity():
    return pint.UnitRegistry().Quantity


@pytest.mark.parametrize(("t", "t_unit"), [(68, "degF"), (293.15, "K"), (20, "degree_Celsius")])
@pytest.mark.parametrize(("rh", "rh_unit"), [(50, "%"), (0.5, "1")])
def test_a_unit_is_converted_and_the_result_has_its_own(quantity, t, t_unit, rh, rh_unit):
    dew = arrays.dew_point(labelled(t, t_unit), labelled(rh, rh_unit))
    assert (dew.item(), dew.units) == (pytest.approx(DEW, abs=0.02), "degC")
    air = quantity(np.array([t]), t_unit), quantity(rh, rh_unit.replace("1", ""))
    assert arrays.dew_point(*air).m_as("degF") == pytest.approx([48.7], abs=0.05)
    assert arrays.dew_point(xr.DataArray(air[0]), air[1]).item() == pytest.approx(DEW, abs=0.02)


def test_results_can_be_passed_on():
    fahrenheit = arrays.to_fahrenheit(pd.Series([20.0]))
    assert (fahrenheit[0], fahrenheit.attrs) == (68, {"units": "degF"})
    assert arrays.dew_point(fahrenheit, 50)[0] == pytest.approx(DEW, abs=0.02)
    mixing = arrays.mixing_ratio(20, 50, labelled(101_325, "Pa"))
    assert arrays.rh_from_mixing(20, mixing).item() == pytest.approx(50)


def test_what_would_give_a_wrong_number_raises(quantity):
    with pytest.raises(ValueError, match="t is in 'm/s'"):
        arrays.dew_point(labelled(20, "m/s"), 50)
    with pytest.raises(ValueError, match="in degC already"):
        arrays.dew_point(labelled(20, "K"), 50)
    for t in (quantity(20, "m"), [quantity(68, "degF")], {20, 21}, {"a": 20}, pl.LazyFrame()):
        with pytest.raises(TypeError):
            arrays.dew_point(t, 50)


def test_generators_and_polars_expressions_work():
    dew, grams, _ = arrays.moisture((t for t in (20, 20)), iter([50, 50]))
    np.testing.assert_allclose([dew, grams], [[DEW, DEW], [8.66, 8.66]], atol=0.03)
    log = pl.LazyFrame({"t": [20, None], "rh": [50, 50]})
    for rh in (pl.col("rh"), 50):
        dews = log.select(dew=arrays.dew_point(pl.col("t"), rh)).collect()["dew"].to_list()
        assert dews == [pytest.approx(DEW, abs=0.02), None]


def test_the_mould_index_is_the_boards():
    hours = np.arange(0, 4000, 2)
    t, rh = 14 + 4 * np.sin(hours / 300), 78 + 14 * np.sin(hours / 400)
    board, expected = Mould(), []
    for air_c, dew_c in zip(t, arrays.dew_point(t, rh), strict=True):
        board.advance(7200, air_c - 2, dew_c)
        expected.append(board.index)
    assert max(expected) > 2
    np.testing.assert_allclose(arrays.mould_index(t, rh, t - 2, step_h=2), expected, atol=0.02)
    log = pd.DataFrame({"t": t, "rh": rh}, pd.to_datetime(hours, unit="h").rename("time"))
    for table in (log, log.to_xarray()):
        index = arrays.mould_index(table.t, table.rh, table.t - 2)
        assert type(index) is type(table.t)
        np.testing.assert_allclose(index, expected, atol=0.02)


def test_mould_rests_in_a_gap_and_needs_to_know_the_step():
    index = arrays.mould_index(20, [97, NAN, 97], step_h=24)
    assert np.isnan(index[1]) and index[2] == pytest.approx(2 * index[0], rel=0.01)
    with pytest.raises(ValueError, match="give step_h"):
        arrays.mould_index(20, [97, 97])
