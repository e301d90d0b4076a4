"""`dewpilot bench heap` can fail. The least heap that passes is for the benchmark to say."""

import pytest

from dewpilot.bench.heap import growth


@pytest.mark.parametrize(
    ("live", "expected"),
    [
        ([9000, 9000, 9000, 9000], 0),
        ([9000, 9032, 12000, 9000], 0),
        ([9000, 9400, 9800, 10200], 800),
    ],
)
def test_a_leak_is_growth_and_a_passing_peak_is_not(live, expected):
    assert growth(live) == expected
