"""Many repeats of a test at once, on the scale of the standard variable.

Counts stay counts: only the failures are drawn one by one. The random numbers are drawn once, so that repeats
under nearby models are nearly the same repeats.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import betainc

from survcore.basics.arrays import Floats, Ints
from survcore.parametric.location_scale.bounds.censoring_plans import CensoringPlan
from survcore.parametric.location_scale.model import LocationScaleModel
from survcore.parametric.location_scale.standard_variables import Standard


class Resamples(NamedTuple):
    """One column a repeat. `failed` is 1 where `failures` holds one, and `suspended` counts the units at `stops`."""

    failures: Floats
    failed: Floats
    stops: Floats
    suspended: Floats


def stratified_uniforms(rows: int, size: int, seed: int) -> Floats:
    """Uniform numbers, each row of which covers (0, 1) evenly. More rows leave the first ones as they were."""
    return np.random.default_rng(seed).permuted(np.tile((np.arange(size) + 0.5) / size, (rows, 1)), axis=1)


def failure_censored_samples(standard: Standard, units: int, failures: int, size: int) -> Resamples:
    """Tests that stop at a given failure, by the exponential spacings of the first few among many."""
    waits = -np.log(stratified_uniforms(failures, size, 0)) / (units - np.arange(failures))[:, None]
    z = standard.inverse_cumulative_hazard(np.cumsum(waits, axis=0))
    return Resamples(z, np.ones(z.shape), z[-1:], np.full((1, size), float(units - failures)))


class TimeCensoredSampler:
    """Repeats of a plan that stops units at given ages, each with at least `least` failures (1 or 2)."""

    def __init__(self, plan: CensoringPlan, least: int) -> None:
        self._stops, self._units, self._least = plan.stops, plan.units.T.copy(), least
        self._for_counts = stratified_uniforms(plan.stops.size, len(plan.units), seed=1)
        self._for_ages = np.empty((0, self._units.shape[1]))

    def under(self, lives: LocationScaleModel) -> Resamples:
        chance = lives.probability(self._stops)
        failed = self._failures(chance)
        total = failed.sum(axis=0)
        held = np.arange(total.max())[:, None] < total
        if len(self._for_ages) < len(held):
            self._for_ages = stratified_uniforms(2 * len(held), total.size, seed=2)
        fractions = np.zeros(held.shape)
        fractions.T[held.T] = np.repeat(np.tile(chance, total.size), failed.T.ravel())
        z = lives.standard.quantile(np.where(held, fractions * self._for_ages[: len(held)], 0.5))
        suspended = self._units - failed
        telling = (chance > 0) & suspended.any(axis=1)
        stops = np.where(suspended > 0, lives.z(self._stops)[:, None], z[0])
        return Resamples(np.where(held, z, z[0]), held.astype(float), stops[telling], suspended[telling])

    def _failures(self, chance: Floats) -> Ints:
        """The failures in each group, drawn given that the total is enough, so that no repeat is wasted."""
        tails = [_tails(units, fraction) for units, fraction in zip(self._units, chance, strict=True)]
        size = self._units.shape[1]
        later = [np.array([np.ones(size), np.zeros(size), np.zeros(size)])]  # chances of 0, 1, 2 or more yet to come
        for table, row in tails[:0:-1]:
            one, two, rest = table[row, 0], table[row, 1], later[-1]
            later.append(
                np.array([rest[0], one + (1 - one) * rest[1], two + (one - two) * rest[1] + (1 - one) * rest[2]])
            )
        needed, columns, failed = np.full(size, self._least), np.arange(size), []
        for (table, row), rest, uniform in zip(tails, later[::-1], self._for_counts, strict=True):
            one, two = table[row, 0], table[row, 1]
            some = two + (one - two) * rest[np.maximum(needed - 1, 0), columns]
            drawn = uniform * (some + (1 - one) * rest[needed, columns])
            count, several = (drawn < some).astype(np.intp), np.flatnonzero(drawn < two)
            count[several] = (drawn[several, None] < table[row[several]]).sum(axis=1)
            failed.append(count)
            needed = np.maximum(needed - count, 0)
        return np.array(failed)


def _tails(units: Floats, chance: float) -> tuple[Floats, Ints]:
    """The binomial chances of at least 1, 2, … failures, one row a number of units; and each repeat's row."""
    sizes = np.arange(units.min(), units.max() + 1)[:, None]
    expected = sizes[-1, 0] * chance
    counts = np.arange(1, max(min(expected + 6 * np.sqrt(expected) + 6, sizes[-1, 0]), 2) + 1)
    table = np.where(counts <= sizes, betainc(counts, np.maximum(sizes - counts + 1, 1), chance), 0)
    return table, (units - sizes[0]).astype(np.intp)
