"""Both tiers against CoolProp, in single precision. CoolProp is slow to load, so fixtures do it."""

import subprocess
import sys

import numpy as np
import pytest

import humidity
from dewpilot.bench.humidity.accuracy import TARGETS, single_precision, worst_error
from dewpilot.bench.humidity.upy.contenders import contenders
from dewpilot.cli import main
from humidity import precise

CONTENDERS = {(each.source, each.quantity): each for each in contenders()}


@pytest.fixture(scope="module")
def reference():
    from dewpilot.bench.humidity import reference

    return reference


@pytest.fixture(scope="module")
def ranges(reference):
    everyday = reference.grid("everyday", 21, 6, 2)
    return everyday, everyday + reference.grid("sensor", 26, 7, 2)


def test_both_tiers_meet_every_error_target(ranges):
    misses = [
        (tier, name, error, limit)
        for name, target in TARGETS.items()
        for tier in ("lean", "precise")
        for points, limit in zip(ranges, getattr(target, tier), strict=True)
        if not (error := worst_error(CONTENDERS[tier, name], points)) <= limit
    ]
    assert misses == []
    assert min(sum(name in point.truth for point in ranges[0]) for name in TARGETS) > 100


def test_the_reference_agrees_with_ashraes_table_of_saturated_air(reference):
    # Handbook of Fundamentals, chapter 1, table 2: 20 °C at 101.325 kPa
    truth = reference.point(20, 100, 1013.25).truth
    assert truth["mixing_ratio"] == pytest.approx(14.76, abs=0.005)
    assert truth["enthalpy"] == pytest.approx(57.56, abs=0.01)
    assert truth["dew_point"] == pytest.approx(20, abs=1e-4)


def test_the_benchmark_prints_every_contender_and_draws(micropython, tmp_path):
    picture = tmp_path / "errors.png"
    # It has a process of its own, as it hides Numba from PsychroLib.
    command = [sys.executable, "-m", "dewpilot", "bench", "humidity", "--quick", "--picture"]
    done = subprocess.run([*command, picture], capture_output=True, encoding="utf-8")
    assert done.returncode in (0, 1), done.stderr  # 1 if a rough time misses
    rows = [line.split("|") for line in done.stdout.splitlines() if "|" in line]
    errors = [row for row in rows if len(row) == 9][2:]
    assert [row[2].strip(" *") for row in errors] == [source for source, _ in CONTENDERS]
    assert all(float(row[5]) >= 160 for row in errors)  # no formula takes under five floats
    assert sum("met" in row[7] for row in errors) == 18
    assert picture.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("picture", ["errors.txt", "missing/errors.png"])
def test_the_benchmark_refuses_a_picture_it_could_not_save(picture, tmp_path, capsys):
    assert main(["bench", "humidity", "--picture", str(tmp_path / picture)]) == 2
    assert picture.partition("/")[0] in capsys.readouterr().err


@pytest.mark.parametrize("tier", ["lean", "precise"])
@pytest.mark.parametrize("name", TARGETS)
def test_single_precision_is_single_throughout(tier, name):
    contender = CONTENDERS[tier, name]
    with single_precision():
        result = contender.function(*np.float32(contender.arguments(-5, 60, 1000)))
        assert type(humidity.log10(2.0)) is type(precise.math.log(2.0)) is np.float32
    assert type(result) is np.float32
    assert type(humidity.dew_point(20, 50)) is float
