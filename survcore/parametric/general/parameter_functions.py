"""What bounds are put on: some figures of one kind, as functions of θ on a scale without ends."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats, Ints
from survcore.parametric.general.derivatives import Derivatives, central_differences
from survcore.parametric.general.model_interface import Family


class ParameterFunction(ABC):
    @abstractmethod
    def values(self, theta: Floats) -> Floats:
        """Every figure at every point: one row a point, and one column a figure."""

    @abstractmethod
    def derivatives(self, theta: Floats, figures: Ints) -> Derivatives:
        """At each point, the figure whose number stands in the same row of `figures`."""


@dataclass(frozen=True, eq=False)
class ScalarFunction(ParameterFunction):
    """One figure. `function` gives its value at each row of θ."""

    function: Callable[[Floats], Floats]

    def values(self, theta: Floats) -> Floats:
        return np.reshape(self.function(theta), (-1, 1))

    def derivatives(self, theta: Floats, figures: Ints) -> Derivatives:
        return central_differences(lambda points, rows: self.function(points), theta)


class Coordinates(ParameterFunction):
    """The parameters θ themselves."""

    def values(self, theta: Floats) -> Floats:
        return theta

    def derivatives(self, theta: Floats, figures: Ints) -> Derivatives:
        count, size = theta.shape
        return Derivatives(theta[np.arange(count), figures], np.eye(size)[figures], np.zeros((count, size, size)))


@dataclass(frozen=True, eq=False)
class LogCumulativeHazard(ParameterFunction):
    """The logarithm of the hazard gathered up to each of `ages`, from new or from each of the ages `given`."""

    family: Family
    ages: Floats
    given: Floats | None = None

    def values(self, theta: Floats) -> Floats:
        lives = self.family.model(theta)
        before = 0.0 if self.given is None else lives.cumulative_hazard(self.given)
        return np.log(np.maximum(lives.cumulative_hazard(self.ages) - before, 0))

    def derivatives(self, theta: Floats, figures: Ints) -> Derivatives:
        hazard = self.family.cumulative_hazard(theta, self.ages[figures])
        if self.given is not None:
            hazard += self.family.cumulative_hazard(theta, self.given[figures]).times(-1.0)
        return hazard.log()


@dataclass(frozen=True, eq=False)
class LogMean(ParameterFunction):
    family: Family

    def values(self, theta: Floats) -> Floats:
        return np.log(np.broadcast_to(self.family.model(theta).mean, (len(theta), 1)))

    def derivatives(self, theta: Floats, figures: Ints) -> Derivatives:
        return self.family.log_mean(theta)
