"""What a model gives the general engine: a log-likelihood, and the lives that its parameters describe.

The parameters are a vector θ. Every method takes many vectors at once, one a row. Choose them so that a change of 1
is a large change whatever the unit of age, and so that the log-likelihood is nearly quadratic.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Flags, Floats
from survcore.life_data import LifeData
from survcore.parametric.general.derivatives import Derivatives, central_differences
from survcore.parametric.location_scale.standard_variables import SMALLEST_EXTREME, Standard
from survcore.parametric.protocols import LifeModel


@dataclass(frozen=True, eq=False)
class Limits:
    """The box within which θ is sought. A parameter whose limits are equal is fixed."""

    lower: Floats
    upper: Floats

    @property
    def is_free(self) -> Flags:
        return self.lower < self.upper

    def clip(self, theta: Floats) -> Floats:
        return np.clip(theta, self.lower, self.upper)

    def reached(self, theta: Floats) -> Flags:
        """Which free parameters lie on a limit."""
        return ((theta <= self.lower) | (theta >= self.upper)) & self.is_free


class LogLikelihood(ABC):
    """The log-likelihood of `data` as a function of θ.

    `is_unimodal` promises convex confidence regions, which spares the search for a bound its extra starts.
    """

    data: LifeData
    limits: Limits
    is_unimodal = False

    @abstractmethod
    def __call__(self, theta: Floats) -> Derivatives:
        """The value and derivatives at each row of θ. A value that is not finite marks an impossible point."""

    @abstractmethod
    def for_data(self, data: LifeData) -> LogLikelihood:
        """The log-likelihood of a resample, in the same parameters. Its counts need not be whole."""

    def value(self, theta: Floats) -> Floats:
        """The value alone."""
        return self(theta).value

    @property
    def approximation(self) -> LogLikelihood:
        """A quicker log-likelihood with nearly the same shape, for trying many points."""
        return self


class Family(ABC):
    """The distributions of life that θ describes, on ages above 0. One likelihood can serve several families.

    Fisher bounds on reliability are symmetric in the variable `standard`.
    """

    standard: Standard = SMALLEST_EXTREME

    @abstractmethod
    def model(self, theta: Floats) -> LifeModel:
        """The lives at one vector θ, or at each row of a matrix, when the model's parameters are columns."""

    @property
    @abstractmethod
    def links(self) -> Mapping[str, str]:
        """For each of the model's `params`, the scale on which it is bounded: "log", "logit" or "identity"."""

    def cumulative_hazard(self, theta: Floats, ages: Floats) -> Derivatives:
        """The cumulative hazard of each row of θ at its own age."""
        return central_differences(
            lambda points, rows: self.model(points).cumulative_hazard(ages[rows, None])[:, 0], theta
        )

    def log_mean(self, theta: Floats) -> Derivatives:
        """The logarithm of the mean life at each row of θ."""
        return central_differences(lambda points, rows: np.log(np.ravel(self.model(points).mean)), theta)


def columns(theta: Floats) -> list[Floats]:
    """Each parameter of θ: a number for one vector, and a column for a matrix. This is what `Family.model` needs."""
    return list(theta) if theta.ndim == 1 else list(theta.T[:, :, None])
