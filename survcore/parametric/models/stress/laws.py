"""The life-stress laws. Each turns a stress into the x of μ = intercept + slope × x."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from survcore.basics.arrays import Floats
from survcore.basics.choices import Option

BOLTZMANN = 8.617333262e-5  # eV per kelvin
FACTOR = "factor"


@dataclass(frozen=True)
class Law(Option):
    """`x` is the covariate at a stress, and `offset` a term of μ that has no parameter. `slope` names the slope.

    A law that `needs_kelvin` is for temperatures, and one that is `positive` only for stresses above 0.
    """

    slope: str
    x: Callable[[Floats], Floats] = field(default=np.asarray, repr=False)
    offset: Callable[[Floats], Floats] | None = field(default=None, repr=False)
    positive: bool = False
    needs_kelvin: bool = False


def _inverse_energy(kelvin: Floats) -> Floats:
    return 1 / (BOLTZMANN * kelvin)


def _minus_log(kelvin: Floats) -> Floats:
    return -np.log(kelvin)


LAWS: Mapping[str, Law] = {
    "arrhenius": Law(
        "Arrhenius",
        "For temperature: life is proportional to exp(Ea / kT).",
        "Activation energy",
        _inverse_energy,
        positive=True,
        needs_kelvin=True,
    ),
    "eyring": Law(
        "Eyring",
        "For temperature: Arrhenius's law, with life also divided by the absolute temperature.",
        "Activation energy",
        _inverse_energy,
        _minus_log,
        positive=True,
        needs_kelvin=True,
    ),
    "power": Law(
        "Power law",
        "For voltage, load, pressure and humidity: life is proportional to a power of the stress.",
        "Exponent",
        np.log,
        positive=True,
    ),
    "exponential": Law("Exponential law", "Each equal step in the stress multiplies life by the same factor.", "Slope"),
    "reciprocal": Law(
        "Reciprocal law", "The logarithm of life is linear in 1 / stress.", "Slope", np.reciprocal, positive=True
    ),
    FACTOR: Law("Category", "Each value has a life of its own, as for a supplier. Nothing is extrapolated.", "Effect"),
}
