"""The distributions. Each is a standard variable z = (x - mu) / sigma, where x is the age or its logarithm."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from survcore.basics.arrays import Numbers, Numeric
from survcore.basics.choices import Option
from survcore.parametric.location_scale.log_gamma import LogGamma
from survcore.parametric.location_scale.standard_variables import (
    LARGEST_EXTREME,
    LOGISTIC,
    NORMAL,
    SMALLEST_EXTREME,
    Standard,
)


@dataclass(frozen=True)
class Parameter:
    """A parameter, or its logarithm if it is positive, as `on_mu` × mu + `on_log_sigma` × log sigma."""

    label: str
    on_mu: float
    on_log_sigma: float
    positive: bool = True


@dataclass(frozen=True, eq=False)
class Distribution(Option):
    """`positive` distributions live on ages above 0, and can take an offset. `params` are in their usual order.

    `standard(sigma)` is the standard variable. `through_origin` marks a paper with a plain age axis and no
    intercept. `location_scale` says that the standard variable is the same whatever the parameters.
    """

    name: str
    params: Mapping[str, Parameter] = field(repr=False)
    standard: Callable[[Numbers], Standard] = field(repr=False)
    positive: bool = False
    through_origin: bool = False
    location_scale: bool = True

    @property
    def has_shape(self) -> bool:
        """Whether sigma is free. For the exponential it is 1."""
        return len(self.params) > 1

    @property
    def parameter_labels(self) -> dict[str, str]:
        """The name of each parameter for a reader."""
        return {name: parameter.label for name, parameter in self.params.items()}

    @property
    def links(self) -> dict[str, str]:
        """The scale on which each parameter is bounded: "log" if it is positive, and else "identity"."""
        return {name: "log" if parameter.positive else "identity" for name, parameter in self.params.items()}

    def axis(self, age: Numeric) -> Numeric:
        """The x of an age."""
        return np.log(np.maximum(age, 0)) if self.positive else age

    def __reduce__(self) -> tuple[Callable[[str], Distribution], tuple[str]]:
        return _named, (self.name,)


def _named(name: str) -> Distribution:
    return DISTRIBUTIONS[name]


_SHAPE_SCALE = {"shape": Parameter("Shape β", 0, -1), "scale": Parameter("Scale η", 1, 0)}
_MU_SIGMA = {"mu": Parameter("Location μ", 1, 0, positive=False), "sigma": Parameter("Scale σ", 0, 1)}

_ENTRIES = (
    Distribution(
        "Weibull",
        "The usual first choice: its shape tells early failures, random failures and wear-out apart.",
        "weibull",
        _SHAPE_SCALE,
        lambda sigma: SMALLEST_EXTREME,
        positive=True,
    ),
    Distribution(
        "Lognormal",
        "For fatigue, corrosion and other damage that grows in proportion to itself.",
        "lognormal",
        {"mu": Parameter("Log mean μ", 1, 0, positive=False), "sigma": Parameter("Log deviation σ", 0, 1)},
        lambda sigma: NORMAL,
        positive=True,
    ),
    Distribution(
        "Exponential",
        "A constant failure rate: an old unit is as good as a new one.",
        "exponential",
        {"rate": Parameter("Rate λ", -1, 0)},
        lambda sigma: SMALLEST_EXTREME,
        positive=True,
        through_origin=True,
    ),
    Distribution(
        "Loglogistic",
        "Like the lognormal, with heavier tails: the failure rate rises and then falls.",
        "loglogistic",
        {"shape": Parameter("Shape β", 0, -1), "scale": Parameter("Scale α", 1, 0)},
        lambda sigma: LOGISTIC,
        positive=True,
    ),
    Distribution(
        "Gamma",
        "For a failure that takes several shocks: the failure rate levels off with age.",
        "gamma",
        {"shape": Parameter("Shape k", 0, -2), "rate": Parameter("Rate λ", -1, -2)},
        LogGamma,
        positive=True,
        through_origin=True,
        location_scale=False,
    ),
    Distribution(
        "Normal",
        "For steady wear, with lives spread evenly around a mean that is far from 0.",
        "normal",
        {"mu": Parameter("Mean μ", 1, 0, positive=False), "sigma": Parameter("Deviation σ", 0, 1)},
        lambda sigma: NORMAL,
    ),
    Distribution("Logistic", "Like the normal, with heavier tails.", "logistic", _MU_SIGMA, lambda sigma: LOGISTIC),
    Distribution(
        "Smallest extreme value",
        "Gumbel's law of the weakest link: a failure rate that grows exponentially with age.",
        "gumbel-min",
        _MU_SIGMA,
        lambda sigma: SMALLEST_EXTREME,
    ),
    Distribution(
        "Largest extreme value",
        "Gumbel's law of the largest: few early failures, and a long tail of late ones.",
        "gumbel-max",
        _MU_SIGMA,
        lambda sigma: LARGEST_EXTREME,
    ),
)

DISTRIBUTIONS: Mapping[str, Distribution] = {entry.name: entry for entry in _ENTRIES}
