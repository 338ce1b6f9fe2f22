"""The likelihood of the power-law process.

It is a product of two parts: that of the number of repairs, which is Poisson, and that of their ages given the number,
which holds only the shape. Ages are divided by the greatest, so that no power of one overflows.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from survcore.basics.arrays import Floats, Ints
from survcore.basics.cache import cached_on_owner
from survcore.errors import NotEstimable
from survcore.repair_history import RepairHistory
from survcore.repairable.repair_counts import sum_by_system

MIN_SHAPE, MAX_SHAPE = 1e-3, 1e3


@dataclass(frozen=True, eq=False)
class ShapeLikelihood:
    """The sufficient statistics of each system that was watched at all. Repairs at age 0 have no place in them.

    `log_ages` is the sum of the logs of a system's ages at repair. `late` lists the records that do not start at 0.
    """

    greatest_age: float
    repairs: Floats
    log_ages: Floats
    late: Ints
    log_late_start: Floats
    log_end: Floats

    def exposures(self, shape: float, derivative: int = 0) -> Floats:
        """Each system's end^shape - start^shape, or its derivative in the shape."""
        at_end, at_start = np.exp(shape * self.log_end), np.exp(shape * self.log_late_start)
        if derivative:
            at_end *= self.log_end**derivative
            at_start *= self.log_late_start**derivative
        at_end[self.late] -= at_start
        return at_end

    def log_likelihood(self, shape: float) -> float:
        """The log-likelihood of the ages, given their number."""
        return float(
            self.repairs.sum() * np.log(shape / self.exposures(shape).sum()) + (shape - 1) * self.log_ages.sum()
        )

    def mean_log_age(self, shape: float) -> float:
        """The mean log age at repair that this shape leads one to expect."""
        return float(self.exposures(shape, 1).sum() / self.exposures(shape).sum() - 1 / shape)

    def score(self, shape: float) -> float:
        return float(self.log_ages.sum() - self.repairs.sum() * self.mean_log_age(shape))

    def information(self, shape: float) -> float:
        total, first, second = (self.exposures(shape, order).sum() for order in range(3))
        return float(self.repairs.sum() * (1 / shape**2 + second / total - (first / total) ** 2))


@cached_on_owner
def shape_likelihood(history: RepairHistory) -> ShapeLikelihood:
    """The likelihood of this history's shape."""
    watched = history.exposure > 0
    repairs = np.where(history.age > 0, history.repairs, 0.0)
    by_system = sum_by_system(history, history.system, repairs)[watched]
    if by_system.sum() < 2:
        raise NotEstimable(
            "A power law needs at least two repairs after age 0.", "Take the rate as constant.", code="few-repairs"
        )
    greatest = float(history.end[watched].max())
    logs = np.log(history.age / greatest, out=np.zeros(history.age.size), where=history.age > 0)
    log_ages = sum_by_system(history, history.system, repairs * logs)[watched]
    start, end = history.start[watched] / greatest, history.end[watched] / greatest
    late = np.flatnonzero(start > 0)
    return ShapeLikelihood(greatest, by_system, log_ages, late, np.log(start[late]), np.log(end))


@cached_on_owner
def fitted_shape(history: RepairHistory) -> float:
    """The maximum-likelihood shape. The score falls as the shape rises, so it has at most one root."""
    likelihood = shape_likelihood(history)
    if likelihood.score(MAX_SHAPE) >= 0:
        raise NotEstimable(
            "The repairs all lie at the very end of the longest record, so no power law fits.",
            "Give the age to which each system was watched.",
            code="no-power-law",
        )
    if likelihood.score(MIN_SHAPE) <= 0:
        raise NotEstimable(
            "The rate of repairs falls faster than a power law can.",
            "Read the mean cumulative function, or count ages from the start of the records.",
            code="no-power-law",
        )
    log_shape = brentq(lambda x: likelihood.score(np.exp(x)), np.log(MIN_SHAPE), np.log(MAX_SHAPE), xtol=1e-13)
    return float(np.exp(log_shape))


def shape_or_one(history: RepairHistory) -> float:
    """The fitted shape, or that of a constant rate if there is none."""
    try:
        return fitted_shape(history)
    except NotEstimable:
        return 1.0
