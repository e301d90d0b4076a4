"""Prints what each role and a calibration make of the same days, on either interpreter."""

import math

from firmware.air import Air
from firmware.control.calibration import Calibration
from firmware.control.controller import Controller
from firmware.settings import schema
from firmware.words.sentences import worded

with open(__file__.rpartition("/tests/")[0] + "/firmware/words/en.txt") as file:
    lines = file.read().partition("[sentences]\n")[2].partition("\n\n")[0].split("\n")
    PHRASES = dict(line.split("=", 1) for line in lines)

for chosen in (
    {"second_relay": "damper", "quiet_from": "23:00", "quiet_until": "01:00"},
    {"second_relay": "dehumidifier", "rule": "absolute", "daily_airing_min": 30},
    {"role": "habitat", "temperature_unit": "F"},
):
    settings = schema.complete(chosen)
    controller = Controller(settings)
    for now in range(0, 3 * 86400, 600):
        indoor = Air(15, 78 - 3 * controller.fan)
        outdoor = Air(14, 75 + 20 * math.sin(now / 30000))
        controller.update(now, now // 60 % 1440, indoor, outdoor, None, False)
        print(controller.reason, worded(controller, settings, PHRASES.get), controller.warnings)
    print(controller.state()["totals"])

calibration = Calibration(schema.complete({}), 0)
for now in range(0, 3600, 30):
    calibration.add(now, (23.2, 46.8), (22.8, 60.0), now)
print(calibration.report()["message"])
