from .field import Number, Secret, Text

TITLE = "Network"
FIELDS = (
    Text("name", "dewpilot", 32, "The board answers as NAME.local."),
    Text("wifi_ssid", "", 32, "The Wi-Fi network to join. Empty: Wi-Fi is off."),
    Secret("wifi_password", "", 64, "Its password."),
    Number("mqtt_outdoor_max_age_s", 3600, 120, 14400, "s", "Age limit of an outdoor message."),
)
