"""Probability paper: the axes on which a distribution is a straight line."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from survcore.basics.arrays import Numbers, elementwise
from survcore.parametric.location_scale.distributions import Distribution


@dataclass(frozen=True)
class Paper:
    """Ages here are ages less the offset. A probability of 0 or 1 may lie at infinity, and so may age 0.

    Only the gamma's paper depends on `sigma`, that is on its shape.
    """

    distribution: Distribution
    sigma: float = 1.0

    @property
    def log_age(self) -> bool:
        """Whether the age axis is logarithmic."""
        return self.distribution.positive and not self.distribution.through_origin

    @elementwise
    @np.errstate(all="ignore")
    def x(self, age: ArrayLike) -> Numbers:
        """Where an age lies across the paper."""
        ages = np.asarray(age, dtype=float)
        return np.log(np.maximum(ages, 0)) if self.log_age else ages[()]

    @elementwise
    @np.errstate(all="ignore")
    def age(self, x: ArrayLike) -> Numbers:
        """The age at a place across the paper."""
        return np.exp(x) if self.log_age else np.asarray(x, dtype=float)[()]

    @elementwise
    @np.errstate(all="ignore")
    def y(self, probability: ArrayLike) -> Numbers:
        """Where a fraction failed lies up the paper."""
        z = self.distribution.standard(self.sigma).quantile(np.asarray(probability, dtype=float))
        return np.exp(self.sigma * z) / self.sigma**2 if self.distribution.through_origin else z

    @elementwise
    @np.errstate(all="ignore")
    def probability(self, y: ArrayLike) -> Numbers:
        """The fraction failed at a place up the paper."""
        z = np.asarray(y, dtype=float)
        if self.distribution.through_origin:
            z = np.log(np.maximum(z, 0) * self.sigma**2) / self.sigma
        return -np.expm1(self.distribution.standard(self.sigma).logsf(z)[0])
