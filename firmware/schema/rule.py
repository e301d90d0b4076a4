from .field import Choice, Number

TITLE = "Fan"
FIELDS = (
    Choice("rule", "adaptive", ("adaptive", "gap", "absolute"), "How the fan decides."),
    Number("indoor_min_c", 10.0, 0, 25, "°C", "Below this, no colder air is let in."),
    Number("target_rh", 50.0, 20, 90, "%", "The room is dry enough at this humidity."),
    Number("manual_min", 30, 1, 1440, "min", "How long the button runs the fan by hand."),
)
