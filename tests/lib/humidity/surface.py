"""Every public function of the package, and arguments to try it with."""

import humidity
from humidity import amounts, atmosphere, comfort, convert, precise
from humidity.published import cactus, curves, mander, sandoval, sensirion, tetens

# By a parameter's name: a good value, then the mistakes that people make.
CELSIUS = (-1, 293.15, -273)
ARGUMENTS = dict.fromkeys(("t", "new_t", "leaf_t"), CELSIUS) | {
    "dew_point": (-3, 270, 5, -273),
    "frost_point": (-3, 270, 5, -273),
    "wet_bulb": (-3, 270, 5, -20),
    "rh": (50, -0.1, 100.1),
    "p": (1000, 101325, 101.3),
    "sea_level": (1000, 101325, 101.3),
    "kelvin": (293.15, 20),
    "pascal": (101325, 1013.25),
    "absolute": (2, -0.1, 5),
    "mixing": (2, -0.1, 5, -621.945),
    "altitude": (500, 29000, -600),
    "celsius": (20, -274),
    "fahrenheit": (68, -460),
}
MODULES = [humidity, precise, convert, amounts, comfort, atmosphere]
MODULES += [curves, sensirion, mander, cactus, tetens, sandoval]
PUBLIC = [
    function
    for module in MODULES
    for name, function in vars(module).items()
    if callable(function) and function.__module__ == module.__name__
    if name[0] != "_" and name != "const"
]


def parameters(function):
    return function.__code__.co_varnames[: function.__code__.co_argcount]


def good_arguments(function):
    good = {name: ARGUMENTS[name][0] for name in parameters(function)}
    return good | {"t": 25} if function is comfort.summer_simmer_index else good
