"""What every kind of bounds can do, and what they share."""

from abc import ABC, abstractmethod

import numpy as np

from survcore.basics.arrays import Floats
from survcore.parametric.general.model_interface import Family
from survcore.parametric.general.parameter_functions import LogCumulativeHazard, ParameterFunction

LAST_AGE = 1e300  # stands for the end of time, by which every unit that can fail has failed


class GeneralBounds(ABC):
    """A limit at a `score` is the value that a figure lies below with confidence Φ(score).

    Limits have one row a score and one column a figure. The caller silences floating-point warnings.
    """

    @abstractmethod
    def limits(self, quantity: ParameterFunction, scores: Floats) -> Floats:
        """The limits on the quantity's working scale."""

    @abstractmethod
    def quantile_limits(self, family: Family, fractions: Floats, scores: Floats) -> Floats:
        """The limits on the ages by which these fractions fail."""

    @abstractmethod
    def score(self, quantity: LogCumulativeHazard, claim: float) -> float:
        """The score whose limit on the one figure is `claim`."""

    @abstractmethod
    def draws(self, count: int, rng: np.random.Generator) -> Floats:
        """Vectors θ, one a row, that scatter as these bounds say."""

    def quantile_score(self, family: Family, fraction: float, age: float) -> float:
        """The score at which the lower limit on a B-life is this age, as a positive number if it is below the fit's."""
        return self.score(LogCumulativeHazard(family, np.array([age])), float(np.log(-np.log1p(-fraction))))
