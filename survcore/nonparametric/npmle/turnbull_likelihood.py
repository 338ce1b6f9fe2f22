"""Turnbull's likelihood, as a function of the cumulative hazard that each innermost interval adds.

    log L = Σ weight × log(1 - exp(-hazard over a run of intervals)) - Σ survivors × hazard

A run is where some units failed or, with a negative weight, the window within which right-truncated units had to.
Without windows it is concave, under late entry too.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from survcore.basics.arrays import Flags, Floats, Ints, sums_before, sums_from_here, totals


@dataclass(frozen=True, eq=False)
class Runs:
    """Each run covers the intervals from `first` up to, but without, `stop`, among `size` intervals."""

    first: Ints
    stop: Ints
    weight: Floats
    size: int

    def over(self, values: Floats) -> Floats:
        """The sum of the intervals' values over each run."""
        sums = sums_before(values)
        run_sums = sums.take(self.stop) - sums.take(self.first)
        run_sums[self._single] = values[self.first[self._single]]  # a tiny hazard would be lost in the difference
        return run_sums

    def covering(self, values: Floats) -> Floats:
        """The sum of the runs' values at each interval."""
        change = totals(self.stop, values, self.size + 1) - totals(self.first, values, self.size + 1)
        return sums_from_here(change)[1:-1]

    def take(self, runs: Flags) -> Runs:
        kept = np.flatnonzero(runs)
        return Runs(self.first[kept], self.stop[kept], self.weight[kept], self.size)

    def on(self, kept: Flags) -> Runs:
        """The same runs, among some of the intervals."""
        place = np.append(0, np.cumsum(kept))
        return Runs(place[self.first], place[self.stop], self.weight, int(place[-1]))

    def weighted(self, weight: Floats) -> Runs:
        return Runs(self.first, self.stop, weight, self.size)

    def merged(self) -> Runs:
        """Equal runs as one, without those that are empty or weigh nothing."""
        keys, place = np.unique(self.first * (self.size + 1) + self.stop, return_inverse=True)
        first, stop = np.divmod(keys, self.size + 1)
        weight = totals(place, self.weight, keys.size)
        return Runs(first, stop, weight, self.size).take((weight != 0) & (first < stop))

    @cached_property
    def _single(self) -> Ints:
        return np.flatnonzero(self.stop - self.first == 1)


@dataclass(frozen=True, eq=False)
class LikelihoodAt:
    """The likelihood about one set of hazards. `survivors` are the units seen to pass each interval."""

    runs: Runs
    survivors: Floats
    hazard: Floats

    @cached_property
    def spans(self) -> Floats:
        return self.runs.over(self.hazard)

    @cached_property
    def odds(self) -> Floats:
        """The odds of surviving each run."""
        return 1 / np.expm1(np.minimum(self.spans, 600))

    @cached_property
    def curvature(self) -> Floats:
        """Minus the second derivative of each run's term."""
        return self.runs.weight * self.odds * (1 + self.odds)

    @cached_property
    def gradient(self) -> Floats:
        return self.runs.covering(self.runs.weight * self.odds) - self.survivors

    @cached_property
    def cost(self) -> Floats:
        """The part of the gradient that pulls each hazard down."""
        if self.runs.weight.min() > 0:
            return self.survivors
        return np.maximum(self.survivors + self.runs.covering(np.maximum(-self.runs.weight, 0) * self.odds), 1e-9)

    @cached_property
    def violation(self) -> float:
        """The distance from optimality: a gradient of 0 where there is hazard, and none above 0 elsewhere."""
        relative = self.gradient / self.cost
        return float(np.where(self.hazard > 0, np.abs(relative), relative).max())

    def line_search(self, target: Floats) -> LikelihoodAt:
        """The first point of higher likelihood, among the target and those a half, a quarter, … of the way to it."""
        for halvings in range(12):
            hazard = self.hazard + (target - self.hazard) / 2**halvings
            tried = LikelihoodAt(self.runs, self.survivors, hazard)
            if tried.spans.min() > 1e-100 and self._gain(hazard - self.hazard) >= 0:
                return tried
        return self

    def _gain(self, change: Floats) -> float:
        """The rise in log-likelihood. It is computed from the change: a difference of two would lose its digits."""
        with np.errstate(all="ignore"):
            terms = np.log1p(-np.expm1(-self.runs.over(change)) * self.odds)
            return float((self.runs.weight * terms).sum() - (self.survivors * change).sum())
