"""Any log as the hourly weather that the simulator wants."""

import csv
from dataclasses import dataclass
from pathlib import Path

from dewpilot.errors import UserError

STANDARD_HPA = 1013.25


@dataclass(frozen=True)
class Weather:
    hours: list[tuple[float, float, float]]  # °C, % RH, hPa
    first_hour: int  # of the year, 0 to 8759


def read_weather(path: str | Path) -> Weather:
    try:
        with open(path, encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        hours = [
            (float(row["t_c"]), float(row["rh"]), float(row.get("p_hpa") or STANDARD_HPA))
            for row in rows
        ]
        return Weather(hours, int(rows[0]["hour"]))
    except OSError as error:
        raise UserError(f"{path}: {error.strerror}") from error
    except (LookupError, TypeError, ValueError, csv.Error) as error:
        raise UserError(f"{path}: expected rows of hour,t_c,rh,p_hpa") from error
