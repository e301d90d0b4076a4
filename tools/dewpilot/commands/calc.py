"""`dewpilot calc`: every quantity of one reading, or of two side by side."""

import argparse
import json
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import humidity
from dewpilot import units
from dewpilot.errors import UserError
from dewpilot.quantities import QUANTITIES
from humidity import atmosphere, convert

_HOTTEST_ROOM_C = 45
_HIGHEST_HEAT_INDEX_C = 58  # the end of the weather service's table; its formula runs wild beyond


@dataclass(frozen=True)
class _Measure:
    """One way to say how moist an air is."""

    help: str
    units: units.Units
    to_rh: Callable[[float, float, float], float]  # of °C, the value and hPa


_MEASURES = {
    "rh": _Measure(
        "relative humidity, %%", {"%": (0, 1)}, lambda t, rh, p: convert.rh_at(t, rh, t)
    ),
    "dew-point": _Measure(
        "dew point", units.TEMPERATURE, lambda t, dew, p: convert.rh_from_dew_point(t, dew)
    ),
    "wet-bulb": _Measure("wet bulb temperature", units.TEMPERATURE, convert.rh_from_wet_bulb),
    "absolute": _Measure(
        "g of water per m³",
        {"g/m3": (0, 1)},
        lambda t, grams, p: convert.rh_from_absolute(t, grams),
    ),
    "mixing": _Measure("g of water per kg of dry air", {"g/kg": (0, 1)}, convert.rh_from_mixing),
}


@dataclass(frozen=True)
class _Air:
    t: float
    rh: float
    p: float
    values: dict[str, float | None]  # by the quantity's name


def add_arguments(parser: argparse.ArgumentParser) -> None:
    # Left alone, argparse takes -5,5 and -4F for flags.
    parser._negative_number_matcher = re.compile(r"-[\d.,]")
    parser.epilog = "example: dewpilot calc 14 --rh 80 --outdoor 25 --outdoor-rh 50"
    parser.add_argument(
        "temperature",
        help="such as 21.6, 21,6, -5, 71F or 295K; other temperatures take its unit unless marked",
    )
    own = parser.add_argument_group("how moist the air is (give one)")
    choice = own.add_mutually_exclusive_group(required=True)
    for name, measure in _MEASURES.items():
        choice.add_argument(f"--{name}", metavar="X", help=measure.help)
    second = parser.add_argument_group("the outdoor air, to see what airing would do")
    second.add_argument("--outdoor", metavar="T", help="its temperature; add one of the next five")
    choice = second.add_mutually_exclusive_group()
    for name in _MEASURES:
        choice.add_argument(f"--outdoor-{name}", metavar="X")
    place = parser.add_argument_group("where it is (default: 1013.25 hPa)")
    height = place.add_mutually_exclusive_group()
    height.add_argument(
        "--pressure", metavar="P", help="hPa, kPa, Pa, inHg or mmHg; not reduced to sea level"
    )
    height.add_argument("--altitude", metavar="Z", help="m or ft above the sea")
    parser.add_argument("--json", action="store_true", help="print JSON, for scripts")


def run(args: argparse.Namespace) -> int:
    p = _pressure(args)
    _, degrees = units.read("the temperature", args.temperature, units.TEMPERATURE)
    airs = [_air(args, "--", "the temperature", args.temperature, degrees, p)]
    has_measure = any(_typed(args, f"--outdoor-{name}") is not None for name in _MEASURES)
    if has_measure != (args.outdoor is not None):
        raise UserError("give the outdoor temperature and humidity: --outdoor 8 --outdoor-rh 90")
    if has_measure:
        airs.append(_air(args, "--outdoor-", "--outdoor", args.outdoor, degrees, p))
    print(_as_json(airs) if args.json else _as_text(airs))
    typed = args.temperature.strip()
    if airs[0].t > _HOTTEST_ROOM_C and typed[-1].isdigit():
        print(f"\n{typed} was taken as °C. For Fahrenheit, write {typed}F.", file=sys.stderr)
    return 0


def _typed(args: argparse.Namespace, flag: str) -> str | None:
    text: str | None = getattr(args, flag.removeprefix("--").replace("-", "_"))
    return text


@contextmanager
def _blaming(what: str, text: str, remark: str = "") -> Iterator[None]:
    """Turn the library's "x must be 0 to 1, got 2" into the same of what the user typed."""
    try:
        yield
    except ValueError as error:
        demand = str(error).partition(" ")[2].rpartition(", got")[0]
        raise UserError(f"{what} {demand}, not {text.strip()}{remark}") from error


def _pressure(args: argparse.Namespace) -> float:
    if args.pressure is not None:
        p, _ = units.read("--pressure", args.pressure, units.PRESSURE)
        with _blaming("--pressure", args.pressure, "; name any other unit, as in 101.3kPa"):
            humidity.moisture(0, 0, p)
        return p
    if args.altitude is not None:
        altitude, _ = units.unambiguous_size("--altitude", args.altitude, "m")
        with _blaming("--altitude", args.altitude):
            return atmosphere.pressure_at_altitude(altitude)
    return humidity.STANDARD_PRESSURE


def _air(
    args: argparse.Namespace, prefix: str, what: str, temperature: str, degrees: str, p: float
) -> _Air:
    t, _ = units.read(what, temperature, units.TEMPERATURE, degrees)
    with _blaming(what, temperature, "; name any other unit, as in 104F or 295K"):
        humidity.saturation_pressure(t)
    flag, measure, text = next(
        (prefix + name, measure, text)
        for name, measure in _MEASURES.items()
        if (text := _typed(args, prefix + name)) is not None
    )
    value, unit = units.read(flag, text, measure.units, degrees)
    converted = f" ({value:.4g} °C)" if unit in ("F", "K") else ""
    with _blaming(f"at {t:.4g} °C, {flag}", text, converted):
        rh = measure.to_rh(t, value, p)
    with _blaming(f"at {t:.4g} °C and {p:.0f} hPa, the RH", f"{rh:.4g}"):
        return _Air(t, rh, p, {name: each.compute(t, rh, p) for name, each in QUANTITIES.items()})


def _airing(room: _Air, outdoor: _Air) -> tuple[str, float]:
    """Which air is wetter, and the room's RH once it is full of outdoor air at its own warmth.

    Not by g/m³: air that is warmed spreads out, and loses g/m³ without losing water.
    """
    rh = convert.rh_at(outdoor.t, outdoor.rh, room.t)
    if abs(rh - room.rh) < 0.05:
        return "neither", rh
    return "outdoor" if rh > room.rh else "indoor", rh


def _as_json(airs: list[_Air]) -> str:
    def record(air: _Air) -> dict[str, object]:
        given = {"temperature_c": air.t, "rh": air.rh, "pressure_hpa": air.p}
        values = given | {QUANTITIES[name].column: value for name, value in air.values.items()}
        return {key: value and float(f"{value:.7g}") for key, value in values.items()}

    result = record(airs[0])
    if len(airs) == 2:
        wetter, rh = _airing(*airs)
        result |= {"outdoor": record(airs[1]), "wetter": wetter, "rh_after_airing": round(rh, 5)}
    return json.dumps(result, indent=2)


def _as_text(airs: list[_Air]) -> str:
    labels = ["Temperature", "Relative humidity", "Pressure"]
    labels += [quantity.label for quantity in QUANTITIES.values()]
    rows = list(zip(labels, *map(_column, airs), strict=True))
    if len(airs) == 2:
        rows.insert(0, ("", f"{'Indoor':>11}", f"{'Outdoor':>11}"))
    lines = ["".join(f"{cell:<27}" for cell in row).rstrip() for row in rows]
    if len(airs) == 2:
        lines += ["", _advice(*airs)]
    return "\n".join(lines)


def _column(air: _Air) -> Iterator[str]:
    yield _cell(f"{air.t:z.2f}", "°C") + _in_fahrenheit(air.t)
    yield _cell(f"{air.rh:z.2f}", "%")
    yield _cell(f"{air.p:.2f}", "hPa")
    for name, value in air.values.items():
        quantity = QUANTITIES[name]
        if value is None:
            yield _cell("-", f"({quantity.absent})")
        elif name == "heat_index" and value > _HIGHEST_HEAT_INDEX_C:
            yield _cell("-", "(off its scale)")
        else:
            also = _in_fahrenheit(value) if quantity.unit == "°C" else ""
            yield _cell(quantity.format(value), quantity.unit) + also


def _cell(number: str, unit: str) -> str:
    return f"{number:>9} {unit}"


def _in_fahrenheit(t: float) -> str:
    return f" {convert.to_fahrenheit(t):z6.1f} °F"


def _advice(room: _Air, outdoor: _Air) -> str:
    wetter, rh = _airing(room, outdoor)
    if wetter == "neither":
        return f"Both hold the same water. Airing leaves the room at {room.rh:.1f} %."
    less, more = sorted(humidity.mixing_ratio(air.t, air.rh, air.p) for air in (room, outdoor))
    outcome = "100 %, and water condenses" if rh > 100 else f"{rh:.1f} %"
    return (
        f"The {wetter} air holds more water: {more:.2f} against {less:.2f} g/kg.\n"
        f"Airing {'dries' if wetter == 'indoor' else 'dampens'} the room: "
        f"at {room.t:z.1f} °C it goes from {room.rh:.1f} % to {outcome}."
    )
