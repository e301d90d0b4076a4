"""Defines the board's role, its place and time zone, and the price of power."""

from ..field import Choice, Number
from ..text_field import Text

TITLE = "General"
FIELDS = (
    Choice(
        "role",
        "cellar",
        ("cellar", "display", "habitat"),
        "What it is for. weather is stored as display, and terrarium as habitat.",
    ),
    Number("sample_s", 30, 5, 600, "s", "Time between readings of the sensors."),
    Number("altitude_m", 0, -500, 5000, "m", "Height above the sea, for sea-level pressure."),
    Number("utc_offset_min", 0, -720, 840, "min", "Standard time minus UTC: 60 in Berlin."),
    Choice(
        "summer_time",
        "none",
        ("none", "eu", "us", "au", "nz"),
        "Whose dates move the clock an hour forward in summer.",
    ),
    Number("price_per_kwh", 0.3, 0, 10_000, "", "For the cost of what a plug's meter counts."),
    Text("currency", "EUR", 3, "That of the price, as its code of three letters."),
)
