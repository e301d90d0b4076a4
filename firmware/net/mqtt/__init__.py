"""The board at an MQTT broker. Start at bridge.py."""
