"""The worst error of a formula, in the 32-bit floats that an ESP32 has."""

import math
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace
from typing import TYPE_CHECKING, NamedTuple
from unittest import mock

import numpy as np

if TYPE_CHECKING:
    from .reference import Point
    from .upy.contenders import Contender


class Target(NamedTuple):
    unit: str  # of the error; "%" is relative to the true value
    lean: tuple[float, float]  # over the everyday range, and over the sensor range
    precise: tuple[float, float]


TARGETS = {
    "saturation_pressure": Target("%", (0.055, 0.055), (0.01, 0.01)),
    "vapour_pressure": Target("%", (0.13, 0.55), (0.015, 0.015)),
    "dew_point": Target("K", (0.025, 0.12), (0.005, 0.005)),
    "frost_point": Target("K", (0.02, 0.04), (0.005, 0.005)),
    "absolute_humidity": Target("%", (0.13, 0.75), (0.02, 0.025)),
    "mixing_ratio": Target("%", (0.14, 1.1), (0.015, 0.02)),
    "wet_bulb": Target("K", (0.015, 0.1), (0.01, 0.04)),
    "air_density": Target("%", (0.06, 0.6), (0.01, 0.013)),
    "enthalpy": Target("kJ/kg", (0.08, 19), (0.032, 0.15)),
}


def _rounded(function: Callable[..., float]) -> Callable[..., np.float32]:
    return lambda *arguments: np.float32(function(*map(np.float32, arguments)))


@contextmanager
def single_precision() -> Iterator[None]:
    """Make `math` single in the loaded formula modules. float32 arguments do the rest."""
    names = ("exp", "fabs", "log", "log10", "pow", "sqrt", "tanh")
    single = {name: _rounded(getattr(math, name)) for name in names}
    stand_ins = single | {"math": SimpleNamespace(**single)}
    with ExitStack() as patches:
        for name, module in list(sys.modules.items()):
            if name.partition(".")[0] in ("humidity", "psychrolib"):
                for used in stand_ins.keys() & vars(module):
                    patches.enter_context(mock.patch.object(module, used, stand_ins[used]))
        yield


def worst_error(contender: "Contender", points: Iterable["Point"]) -> float:
    """In the unit of the quantity's target."""
    relative = TARGETS[contender.quantity].unit == "%"
    errors = []
    with single_precision():
        for point in points:
            truth = point.truth.get(contender.quantity)
            if truth is None or (contender.frost_free and point.truth["dew_point"] <= 0.01):
                continue
            arguments = map(np.float32, contender.arguments(point.t, point.rh, point.p))
            error = float(contender.function(*arguments)) * contender.scale - truth
            errors.append(100 * error / truth if relative else error)
    return float(np.abs(errors).max())  # unlike max(), this lets no NaN slip through
