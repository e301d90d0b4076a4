"""Every formula in the benchmark, and how to call it. Runs on CPython and on MicroPython."""

import psychrolib

import humidity
from humidity import precise
from humidity.published import cactus, curves, mander, sandoval, sensirion, tetens

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    Arguments = Callable[[float, float, float], tuple[float, ...]]

psychrolib.SetUnitSystem(psychrolib.SI)


class Contender:
    def __init__(
        self,
        source: str,
        quantity: str,
        function: "Callable[..., float]",
        arguments: "Arguments",
        scale: float = 1,
    ) -> None:
        self.source = source
        self.quantity = quantity  # the name of the lean function that gives it
        self.function = function
        self.arguments = arguments  # the function's own, from °C, % and hPa
        self.scale = scale  # from its unit to the lean function's
        # Below 0 °C, PsychroLib's RH and dew point are over ice: another quantity, not an error.
        self.frost_free = source == "PsychroLib"


def _first(count: int) -> "Arguments":
    return lambda t, rh, p: (t, rh, p)[:count]


def _kelvin_pascal(t: float, rh: float, p: float) -> tuple[float, ...]:
    return t + 273.15, 100 * p, rh


def _share(t: float, rh: float, p: float) -> tuple[float, ...]:
    return t, rh / 100


def _share_pascal(t: float, rh: float, p: float) -> tuple[float, ...]:
    return t, rh / 100, 100 * p


def _psychrolib_density(t: float, share: float, pascal: float) -> float:
    mixing = psychrolib.GetHumRatioFromRelHum(t, share, pascal)
    density: float = psychrolib.GetMoistAirDensity(t, mixing, pascal)
    return density


def _psychrolib_enthalpy(t: float, share: float, pascal: float) -> float:
    mixing = psychrolib.GetHumRatioFromRelHum(t, share, pascal)
    enthalpy: float = psychrolib.GetMoistAirEnthalpy(t, mixing)
    return enthalpy


_T, _T_RH, _T_RH_P = _first(1), _first(2), _first(3)

# By quantity: the lean function's arguments, then the peers (source, function, arguments, scale).
_FIELD: "list[tuple[str, Arguments, list[tuple[str, Callable[..., float], Arguments, float]]]]" = [
    (
        "saturation_pressure",
        _T,
        [
            ("Sensirion", curves.magnus, _T, 1),
            ("Bolton", curves.bolton, _T, 1),
            ("Tetens", curves.tetens, _T, 1),
            ("Tetens 237.7", tetens.saturation_pressure, _T, 1),
            ("August-Roche-Magnus", curves.august_roche_magnus, _T, 1),
            ("Lowe-Ficke", curves.lowe_ficke, _T, 1),
            ("Wexler", curves.wexler, _T, 1),
            ("Sonntag", curves.sonntag, _T, 1),
            ("PsychroLib", psychrolib.GetSatVapPres, _T, 0.01),
        ],
    ),
    (
        "vapour_pressure",
        _T_RH,
        [
            ("Sensirion", sensirion.vapour_pressure, _T_RH, 1),
            ("Cactus2000", cactus.vapour_pressure, _T_RH, 1),
            ("PsychroLib", psychrolib.GetVapPresFromRelHum, _share, 0.01),
        ],
    ),
    (
        "dew_point",
        _T_RH,
        [
            ("Sensirion", sensirion.dew_point, _T_RH, 1),
            ("Mander", mander.dew_point, _T_RH, 1),
            ("Tetens 237.7", tetens.dew_point, _T_RH, 1),
            ("Sandoval", sandoval.rel_to_dpt, _kelvin_pascal, 1),
            ("PsychroLib", psychrolib.GetTDewPointFromRelHum, _share, 1),
        ],
    ),
    ("frost_point", _T_RH, []),
    (
        "absolute_humidity",
        _T_RH,
        [
            ("Sensirion", sensirion.absolute_humidity, _T_RH, 1),
            ("Mander", mander.absolute_humidity, _T_RH, 1),
            ("Cactus2000", cactus.absolute_humidity, _T_RH, 1),
            ("Sandoval", sandoval.rel_to_vol, _kelvin_pascal, 1),
        ],
    ),
    (
        "mixing_ratio",
        _T_RH_P,
        [
            ("Sensirion", sensirion.mixing_ratio, _T_RH_P, 1),
            ("Cactus2000", cactus.mixing_ratio, _T_RH_P, 1),
            ("Sandoval", sandoval.rel_to_abs, _kelvin_pascal, 1000),
            ("PsychroLib", psychrolib.GetHumRatioFromRelHum, _share_pascal, 1000),
        ],
    ),
    ("wet_bulb", _T_RH_P, [("PsychroLib", psychrolib.GetTWetBulbFromRelHum, _share_pascal, 1)]),
    ("air_density", _T_RH_P, [("PsychroLib", _psychrolib_density, _share_pascal, 1)]),
    ("enthalpy", _T_RH_P, [("PsychroLib", _psychrolib_enthalpy, _share_pascal, 0.001)]),
]


def contenders() -> list[Contender]:
    found = []
    for name, arguments, peers in _FIELD:
        found.append(Contender("lean", name, getattr(humidity, name), arguments))
        with_pressure = _T if arguments is _T else _T_RH_P
        found.append(Contender("precise", name, getattr(precise, name), with_pressure))
        for source, function, own_arguments, scale in peers:
            found.append(Contender(source, name, function, own_arguments, scale))
    return found
