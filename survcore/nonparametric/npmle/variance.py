"""The variance of Turnbull's curve, from the observed information among the intervals that hold probability."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from survcore.basics.arrays import Floats, Ints, sums_before
from survcore.nonparametric.npmle.innermost_intervals import CellRows, InnermostIntervals, likelihood_runs, places
from survcore.nonparametric.npmle.turnbull_likelihood import LikelihoodAt

_KNOTS = 600
_ROUNDING = 1e-14  # a pivot this small, relatively, is 0


@dataclass(frozen=True, eq=False)
class ObservedInformation:
    """The inverse information of a curve. One of very many steps is free only at some of them, the knots."""

    rows: CellRows
    drops: InnermostIntervals
    since: int = 0  # the step from which hazard is counted

    def variance(self, steps: int) -> Floats:
        """The variance of the cumulative hazard, before the first step and after each of so many."""
        origin = self._spread[[self.since]].toarray()[0]
        shared = self._covariance @ origin
        at_knots = np.append(0, np.diag(self._covariance) - 2 * shared) + origin @ shared
        known = np.maximum(np.interp(self._cumulative, self._cumulative[self._knots], at_knots), 0)
        known[self.since] = 0
        later = _monotone_errors(self._cumulative[self.since :], np.sqrt(known[self.since :])) ** 2
        return np.append(later, np.full(steps + 1 - known.size, np.inf))

    def variance_of_sum(self, weights: Floats) -> float:
        """The variance of Σ weight × cumulative hazard, with a weight for each step."""
        used = weights[: self._cumulative.size - 1 - self.since]
        at_knots = self._spread.T @ np.concatenate([np.zeros(self.since), [-used.sum()], used])
        return float(at_knots @ self._covariance @ at_knots)

    @property
    def singular(self) -> bool:
        """Whether the likelihood is flat in some direction, so that its maximum is not unique."""
        return bool(np.isnan(self._covariance).any())

    @cached_property
    def _cumulative(self) -> Floats:
        """The cumulative hazard at each step, up to where survival reaches 0."""
        return sums_before(self.drops.hazard[: int(np.isinf(self.drops.hazard).argmax())])

    @cached_property
    def _knots(self) -> Ints:
        last = self._cumulative.size - 1
        if last <= _KNOTS:
            return np.arange(last + 1)
        near = np.geomspace(1, last, _KNOTS // 4).astype(int)
        return np.unique(np.concatenate([near, last - near, np.linspace(0, last, _KNOTS // 2).astype(int)]))

    @cached_property
    def _spread(self) -> sparse.csr_array:
        """How the cumulative hazard at each step follows that at the knots."""
        size = self._knots.size
        place = np.interp(self._cumulative, self._cumulative[self._knots], np.arange(size))
        below, steps = place.astype(int), np.tile(np.arange(place.size), 2)
        shares = np.append(1 - (place - below), place - below)
        return sparse.csr_array((shares, (steps, np.append(below, below + 1))), shape=(place.size, size + 1))[:, 1:size]

    @cached_property
    def _covariance(self) -> Floats:
        size = self._cumulative.size - 1
        runs = likelihood_runs(self.rows, places(self.drops.first, self.rows.cells)).merged()
        runs = runs.take(runs.stop <= size)
        hazard = np.where(np.arange(runs.size) < size, self.drops.hazard, 0)
        curvature = LikelihoodAt(runs, np.zeros(runs.size), hazard).curvature
        spans = self._spread[runs.stop] - self._spread[runs.first]
        information = (spans.T @ spans.multiply(curvature[:, None])).toarray()
        if not size:
            return information
        with suppress(LinAlgError):
            factor = cho_factor(information)
            if np.all(np.diag(factor[0]) ** 2 > _ROUNDING * np.diag(information)):
                return cho_solve(factor, np.eye(len(information)))
        return np.full(information.shape, np.nan)


def _monotone_errors(hazard: Floats, error: Floats) -> Floats:
    """The errors, cut to what the other steps allow.

    Few rows may bear on one step, and then the information is small. It does not know that the curve cannot rise.
    """
    ceiling, floor = np.minimum.accumulate((hazard + error)[::-1])[::-1], np.maximum.accumulate(hazard - error)
    return np.fmin(error, np.maximum(ceiling - hazard, hazard - floor))
