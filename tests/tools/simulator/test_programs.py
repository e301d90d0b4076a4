import pytest

from dewpilot import programs
from dewpilot.errors import UserError


def test_a_platform_without_micropython_is_told_so_in_one_line(tmp_path, monkeypatch):
    async def no_build(spec, prefix):
        raise RuntimeError(f"No candidates were found for {spec}.\nMore lines.")

    monkeypatch.setattr(programs, "user_cache_path", lambda name: tmp_path)
    monkeypatch.setattr(programs, "_install", no_build)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(UserError, match="no micropython") as raised:
        programs.micropython()
    assert "\n" not in str(raised.value)
    assert list(tmp_path.iterdir()) == []
