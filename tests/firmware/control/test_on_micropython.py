import os
import runpy
import subprocess
from pathlib import Path

from dewpilot import DEVICE_ROOT

SCRIPT = str(Path(__file__).parent / "upy" / "decide.py")


def test_micropython_decides_and_words_alike(micropython, capsys):
    path = {"MICROPYPATH": f"{DEVICE_ROOT}:{DEVICE_ROOT / 'lib'}:.frozen"}
    board = subprocess.check_output([micropython, SCRIPT], env=os.environ | path, encoding="utf-8")
    runpy.run_path(SCRIPT)
    assert board.splitlines() == capsys.readouterr().out.splitlines()
    assert "checking" in board
    assert "Calibrated" in board
    assert "On: drying (dew point outside " in board
