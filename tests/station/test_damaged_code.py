"""On MicroPython, as only there does the code come from the flash."""

import pytest

from dewpilot import bundle
from dewpilot.simulator import micropython as runtime
from dewpilot.simulator.job import make_job
from tests.station.conftest import DRYING_WEATHER

SCRIPT = """
import sys
from runtime import Runtime, report
runtime = Runtime(sys.argv[1])
runtime.board.run(runtime.boot, 700)
report({"resets": runtime.board.resets, "fan_on": runtime.world.fan_on})
"""


@pytest.mark.parametrize(
    ("path", "content"),
    [
        ("firmware/display/canvas.mpy", None),
        ("firmware/display/words/en.mpy", None),
        ("lib/oled/driver.mpy", b"\xff" * 99),
        ("firmware/display/pages/overview.mpy", b"\xff" * 99),
        ("firmware/control/mould.mpy", b"\xff" * 99),
    ],
    ids=["canvas", "words", "driver", "page", "mould"],
)
def test_a_damaged_module_that_the_fan_can_do_without_does_not_stop_it(
    micropython, tmp_path, monkeypatch, path, content
):
    files = dict(bundle.device_files())
    del files[path]
    if content:
        files[path] = content
    monkeypatch.setattr(bundle, "device_files", lambda: files)
    script = tmp_path / "script.py"
    script.write_text(SCRIPT, encoding="utf-8")
    findings = []
    job = make_job(weather=DRYING_WEATHER, settle_days=0, start_hour=12)
    runtime.run(job, findings.append, script)
    assert findings == [{"resets": [], "fan_on": True}]
