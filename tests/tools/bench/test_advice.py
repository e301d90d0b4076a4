from dewpilot.advice.estimate import Estimate
from dewpilot.bench.advice import summary
from dewpilot.bench.advice.cellars import draw_cases
from dewpilot.bench.advice.trial import Result


def test_even_twelve_cellars_span_the_seasons_the_leaks_and_both_errors():
    cases = draw_cases({"a": None, "b": None}, 12, seed=5)
    leaks = [case.design["leak_per_h"] for case in cases]
    assert {case.first_day // 92 for case in cases} == {0, 1, 2, 3}
    assert min(leaks) < 0.1 and max(leaks) > 0.55
    assert len({(case.climate, case.error_sign) for case in cases}) == 4


def test_the_summary_counts_misses_and_tells_of_refusals():
    results = [
        Result("a", 0, {}, 60, {"year_rh": (70, Estimate(66, 71, 76))}),
        Result("a", 0, {}, 84, {"year_rh": (80, Estimate(70, 73, 76))}),
        Result("b", 0, {}, 99, refusals=["too flat"]),
    ]
    lines = summary(results).splitlines()
    cells = [cell.strip() for cell in lines[4].split("|")[2:-1]]
    assert cells == ["70.0 to 80.0", "4.0", "5.0", "8.0", "1 of 2"]
    assert "by 7.0 points" in lines[-2] and lines[-1] == "Refused (b): too flat"
