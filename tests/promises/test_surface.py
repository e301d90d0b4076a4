"""The first promise: a program written against release 1 keeps working.

A failure here is mended in the product, never in release_1/.
"""

import re

from dewpilot import bundle
from tests.promises import release, surface


def lost(pinned, today):
    """The pinned facts that no longer hold. A setting's range may widen."""
    for fact in today - pinned:
        if bound := re.fullmatch(r"(setting \w+ (low|high) )(\S+)", fact):
            inwards = 1 if bound[2] == "low" else -1
            pinned = {
                old
                for old in pinned
                if not old.startswith(bound[1])
                or inwards * float(bound[3]) > inwards * float(old.split()[-1])
            }
    return sorted(pinned - today)


def pinned_in(name):
    return set(release.recorded(name).splitlines())


def test_libraries_commands_flags_and_their_columns_stay(tmp_path):
    assert lost(pinned_in("host.txt"), surface.of_host(release.ROOT, tmp_path)) == []


def test_settings_reasons_routes_metrics_and_topics_stay(micropython, mosquitto, tmp_path):
    today = surface.of_board(bundle.device_files(), mosquitto, tmp_path)
    assert lost(pinned_in("board.txt"), today) == []


def test_a_range_may_widen_but_not_narrow():
    pinned = {"setting x low 1", "setting x high 9"}
    assert lost(pinned, {"setting x low 0", "setting x high 10", "setting y low 5"}) == []
    assert lost(pinned, {"setting x low 2", "setting x high 8"}) == sorted(pinned)
