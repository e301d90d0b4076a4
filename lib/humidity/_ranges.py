"""Range checks for the modules beyond the lean tier, which checks inline for speed."""


def refusal(name: str, value: float, low: float, high: float, unit: str) -> ValueError:
    return ValueError(f"{name} must be {low:.6g} to {high:.6g} {unit}, got {value}")


def check(name: str, value: float, low: float, high: float, unit: str) -> None:
    if not low <= value <= high:  # this way round, NaN is refused too
        raise refusal(name, value, low, high, unit)


def check_t(t: float, name: str = "t") -> None:
    check(name, t, -60, 100, "°C")


def check_rh(rh: float) -> None:
    check("rh", rh, 0, 100, "%")


def check_p(p: float, name: str = "p") -> None:
    check(name, p, 250, 1200, "hPa")
