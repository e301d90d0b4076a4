"""The version, the clock, the sensors and the network."""

from ... import __version__
from ..layout import table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..canvas import Canvas
    from ..view import View


def draw(canvas: "Canvas", view: "View", part: int) -> int:
    say, station = view.say, view.station
    days, minutes = divmod(station.clock.uptime // 60, 1440)
    uptime = f"{days} d {minutes // 60} h" if days else f"{minutes // 60} h {minutes % 60} min"
    rows = [
        (say("clock"), view.time() or say("not_set")),
        (say("uptime"), uptime),
        (say("reset"), say("reset." + station.reset_cause)),
    ]
    for gauge in station.sensors.gauges:
        rows.append(
            (say("sensor." + gauge.name), gauge.kind.upper() + (" ⚠" if gauge.fault else ""))
        )
    if view.settings["wifi_ssid"]:
        address, rssi = station.network.get("address"), station.network.get("rssi")
        rows.append(
            (say("Wi-Fi"), f"{rssi} dBm" if rssi else say("online" if address else "offline"))
        )
        if address:
            rows.append(("IP", address))
        if view.settings["mqtt_host"]:
            rows.append(
                ("MQTT", say("online" if station.network.get("mqtt") == "connected" else "offline"))
            )
    return table(
        canvas, "dewpilot " + __version__, [(label, "", text) for label, text in rows], part
    )
