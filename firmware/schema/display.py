from .field import Choice

TITLE = "Display"
FIELDS = (
    Choice("language", "en", ("en", "de"), "The language of the display."),
    Choice("temperature_unit", "C", ("C", "F"), "Temperatures are shown in °C or °F."),
    Choice("pressure_unit", "hPa", ("hPa", "inHg"), "The unit in which pressure is shown."),
)
