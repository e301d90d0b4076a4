"""Today's least and most readings. The history holds only means, which would miss a short peak."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    Extremes = dict[str, list[float]]  # by place: the least and most °C, then %RH


def widen(extremes: "Extremes", name: str, t: float, rh: float) -> None:
    span = extremes.get(name)
    if span is None:
        extremes[name] = [t, t, rh, rh]
    elif not (span[0] <= t <= span[1] and span[2] <= rh <= span[3]):
        extremes[name] = [min(span[0], t), max(span[1], t), min(span[2], rh), max(span[3], rh)]
