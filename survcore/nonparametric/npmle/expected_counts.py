"""Each row's units, shared among the innermost intervals that it covers as their probabilities are."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from survcore.basics.arrays import Floats, sums_before, sums_from_here, totals
from survcore.nonparametric.npmle.turnbull_likelihood import Runs


@dataclass(frozen=True, eq=False)
class ExpectedCounts:
    """The E-step: where each row's units are expected to have failed. No unit passes an infinite hazard."""

    rows: Runs
    hazard: Floats

    def failed(self) -> Floats:
        """The units expected to fail in each interval."""
        runs, size = self._runs, self.hazard.size
        single, shared = runs.take(runs.stop - runs.first == 1), runs.take(runs.stop - runs.first > 1)
        share = shared.weight / self._held(shared)
        change = totals(shared.first, share, size + 1) - totals(shared.stop, share, size + 1)
        return totals(single.first, single.weight, size) + np.maximum(np.cumsum(change)[:-1], 0) * self._probability

    def mean(self, values: Floats) -> Floats:
        """For each row, the mean of the values of its intervals. NaN if it covers none."""
        runs = self._runs
        means = np.where(runs.stop > runs.first, np.append(values, np.nan)[runs.first], np.nan)
        many = runs.stop - runs.first > 1
        shared, onwards = runs.take(many), sums_from_here(values * self._probability)
        means[many] = (onwards[shared.first] - onwards[shared.stop]) / self._held(shared)
        return means

    @cached_property
    def _runs(self) -> Runs:
        rows, certain = self.rows, np.isinf(self.hazard)
        next_certain = np.append(np.flatnonzero(certain), certain.size)[np.append(0, np.cumsum(certain))]
        return Runs(rows.first, np.minimum(rows.stop, next_certain[rows.first] + 1), rows.weight, certain.size)

    @cached_property
    def _probability(self) -> Floats:
        before = sums_before(np.where(np.isinf(self.hazard), 0, self.hazard))[:-1]
        return np.exp(-np.minimum(before, 600)) * -np.expm1(-self.hazard)

    def _held(self, runs: Runs) -> Floats:
        onwards = sums_from_here(self._probability)
        return np.maximum(onwards[runs.first] - onwards[runs.stop], self._probability[runs.first])
