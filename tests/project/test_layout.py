import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from dewpilot import bundle
from dewpilot.simulator import micropython as real_micropython
from dewpilot.simulator.job import make_job

ROOT = Path(__file__).parents[2]


def test_every_device_file_compiles_with_mpy_cross():
    for pattern in ("boot.py", "main.py", "firmware/**/*.py", "lib/**/*.py"):
        for source in set(ROOT.glob(pattern)) - set(ROOT.glob("lib/humidity/arrays/*")):
            assert bundle.compiled(source, source.relative_to(ROOT).as_posix())[:1] == b"M"


def test_every_module_on_the_board_imports_on_micropython(micropython):
    modules = [unit.name for unit in bundle.linked_units().values()] + [
        name.removeprefix("lib/").removesuffix(".mpy").removesuffix("/__init__").replace("/", ".")
        for name in bundle.device_files()
        if name.startswith("lib/")
    ]
    job, imported = make_job(settle_days=0, network=True) | {"modules": modules}, []
    real_micropython.run(job, imported.append, Path(__file__).parent / "upy" / "import_all.py")
    assert [finding["module"] for finding in imported] == modules


def test_the_wheel_works_away_from_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    program = (
        "import sys, dewpilot, dewpilot.cli; from dewpilot import humidity;"
        "assert 'site' in humidity.__file__ and dewpilot.DEVICE_ROOT.name == '_device';"
        "sys.exit(dewpilot.cli.main(['simulate', '--days', '0.1', '--json']))"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    printed = subprocess.check_output(
        [sys.executable, "-c", program], cwd=tmp_path, env=environment
    )
    assert json.loads(printed)["fan_hours"] > 0


def test_the_formulas_install_alone(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT / "lib/humidity", check=True, capture_output=True)
    wheel = next(tmp_path.glob("*.whl"))
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        metadata = archive.read(next(n for n in names if "METADATA" in n)).decode()
    assert re.findall("Requires-Dist: (.*)", metadata) == ["numpy>=2; extra == 'arrays'"]
    sources = [*(ROOT / "lib/humidity").rglob("*.py"), ROOT / "lib/humidity/py.typed"]
    assert {name for name in names if "dist-info" not in name} == {
        path.relative_to(ROOT / "lib").as_posix() for path in sources
    }
    program = "import humidity; print(humidity.precise.dew_point(20, 100))"
    bare = [sys.executable, "-S", "-c", program]  # without site-packages
    printed = subprocess.check_output(bare, cwd=tmp_path, env=os.environ | {"PYTHONPATH": wheel})
    assert float(printed) == pytest.approx(20)
