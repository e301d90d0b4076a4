"""A page is a module with draw(canvas, view, part), which returns how many parts the page has.

The button steps through the parts. A `part` beyond the last counts on from the first.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..view import View


def fitting(view: "View") -> "list[str]":
    """The pages that suit the role, the sensors and the glass, in their order."""
    role = view.settings["role"]
    candidates = (
        ("compact" if view.settings["display"] == "ssd1306_32" else "overview", True),
        ("large", True),
        ("fan", view.has_relay),
        ("plot", True),
        ("extremes", True),
        ("comfort", role != "habitat"),
        ("pressure", role != "habitat" and any(gauge.kind == "bme280" for gauge in view.gauges)),
        ("window", view.outdoor is not None),
        ("system", True),
    )
    return [name for name, fits in candidates if fits]
