"""From the chips to readings that the rule can trust."""

# The makers' typical errors: (K, %RH).
TOLERANCES = {
    "aht20": (0.3, 2.0),
    "bme280": (1.0, 3.0),
    "dht22": (0.5, 2.0),
    "ds18b20": (0.5, 0.0),
    "sht3x": (0.2, 2.0),
    "sht4x": (0.2, 1.8),
    "sht75": (0.3, 1.8),
    "mqtt": (1.0, 3.0),  # an unknown chip: as the worst of the above
}
