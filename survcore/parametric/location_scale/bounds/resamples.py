"""Many simulated repeats of a test at once, on the scale of the standard variable.

Counts stay counts: only the failures are drawn one by one. The random numbers are drawn once (common random
numbers), so that the resamples under nearby models are nearly the same.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import betainc

from survcore.basics.arrays import Flags, Floats, Ints
from survcore.parametric.location_scale.bounds.censoring_plans import CensoringPlan
from survcore.parametric.location_scale.bounds.inspection_schedules import Schedule
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.standard_variables import Standard

FAR_LEFT = -1e6
"""A z by which no unit has failed. It stands for the start of a left-censored interval, and keeps sums finite."""

_MAX_TALLIED = 1000  # distinct ends of intervals


class Resamples(NamedTuple):
    """The terms of each resample's likelihood, one column a resample. Ages are values of the standard variable.

    `failed` counts the units that failed at `failures`, `suspended` those that survived `stops`, and `inspected`
    those that failed from `lower` to `upper`. Late entry is a negative count at a stop.
    """

    failures: Floats
    failed: Floats
    stops: Floats
    suspended: Floats
    lower: Floats
    upper: Floats
    inspected: Floats

    def take(self, columns: Flags | Ints) -> Resamples:
        """Some of the resamples."""
        return Resamples(*(values[:, columns] for values in self))

    def shifted(self, by: float | Floats) -> Resamples:
        """With this added to every age."""
        ages = {name: getattr(self, name) + by for name in ("failures", "stops", "lower", "upper")}
        return self._replace(**ages)


def stratified_uniforms(rows: int, size: int, seed: int) -> Floats:
    """Uniform numbers, each row of which covers (0, 1) evenly. More rows leave the first ones as they were."""
    return np.random.default_rng(seed).permuted(np.tile((np.arange(size) + 0.5) / size, (rows, 1)), axis=1)


def failure_censored_samples(standard: Standard, units: int, failures: int, size: int) -> Resamples:
    """Resamples of a test that stops at a given failure, by the exponential spacings of the order statistics."""
    waits = -np.log(stratified_uniforms(failures, size, 0)) / (units - np.arange(failures))[:, None]
    z = standard.inverse_cumulative_hazard(np.cumsum(waits, axis=0))
    return Resamples(z, np.ones(z.shape), z[-1:], np.full((1, size), float(units - failures)), *[z[:0]] * 3)


class TimeCensoredSampler:
    """Draws resamples of a plan that stops units at given ages, each with at least `least` failures (1 or 2).

    With a `schedule`, each failure is known only to lie between two of its inspections.
    """

    def __init__(self, plan: CensoringPlan, least: int, schedule: Schedule | None = None) -> None:
        self._entries, self._stops, self._units = plan.entries, plan.stops, plan.units.T.copy()
        if schedule is not None and schedule.inspections is not None and schedule.inspections.size:
            self._stops = np.where(np.isinf(plan.stops), schedule.inspections[-1], plan.stops)
        self._least, self._schedule = least, schedule
        self._for_counts = stratified_uniforms(plan.stops.size, len(plan.units), seed=1)
        self._for_ages = self._for_inspections = np.empty((0, self._units.shape[1]))

    def under(self, model: LocationScaleModel) -> Resamples:
        """The resamples, with lives from this model."""
        at_entry = model.cumulative_hazard(self._entries)
        chance = np.nan_to_num(-np.expm1(at_entry - model.cumulative_hazard(self._stops))).clip(0, 1)
        failed = self._failure_counts(chance)
        z, window, is_drawn = self._failure_ages(model, at_entry, chance, failed)
        stops, suspended = self._survivors(model, chance, failed, filler=z[0])
        if self._schedule is None:
            return Resamples(z, is_drawn.astype(float), stops, suspended, *[z[:0]] * 3)
        lower, upper = self._schedule.around(model.age(z), self._for_inspections[: len(z)])
        lower, upper = np.maximum(lower, self._entries[window]), np.minimum(upper, self._stops[window])
        is_exact = is_drawn & (lower >= upper)
        lower, upper, inspected = self._tallied(lower, upper, is_drawn & ~is_exact)
        lower = np.where(inspected > 0, np.where(lower > 0, model.z(lower), FAR_LEFT).clip(FAR_LEFT), FAR_LEFT)
        upper = np.where(inspected > 0, model.z(upper), z[0])
        exact = is_exact.any(axis=1)
        return Resamples(z[exact], is_exact[exact].astype(float), stops, suspended, lower, upper, inspected)

    def _failure_ages(
        self, model: LocationScaleModel, at_entry: Floats, chance: Floats, failed: Ints
    ) -> tuple[Floats, Ints, Flags]:
        """Each failure's z and window, and which places hold one. The other places repeat the first failure."""
        total = failed.sum(axis=0)
        is_drawn = np.arange(max(total.max(), 1))[:, None] < total
        if len(self._for_ages) < len(is_drawn):
            self._for_ages = stratified_uniforms(2 * len(is_drawn), total.size, seed=2)
            if self._schedule is not None:
                self._for_inspections = stratified_uniforms(2 * len(is_drawn), total.size, seed=5)
        window = np.zeros(is_drawn.shape, dtype=np.intp)
        window.T[is_drawn.T] = np.repeat(np.tile(np.arange(chance.size), total.size), failed.T.ravel())
        hazard = at_entry[window] - np.log1p(-chance[window] * self._for_ages[: len(is_drawn)])
        z = model.standard.inverse_cumulative_hazard(hazard)
        return np.where(is_drawn, z, z[0]), window, is_drawn

    def _survivors(
        self, model: LocationScaleModel, chance: Floats, failed: Ints, filler: Floats
    ) -> tuple[Floats, Floats]:
        """The z and the count of the suspensions, and then of the late entries. `filler` stands where there is none."""
        suspended = self._units - failed
        matters = (chance > 0) & suspended.any(axis=1)
        is_late = (chance > 0) & (self._entries > 0)
        entries, entry_of = np.unique(self._entries[is_late], return_inverse=True)
        entered = (np.arange(entries.size)[:, None] == entry_of) @ self._units[is_late]
        counts = np.vstack([suspended[matters], -entered])
        return np.where(counts != 0, model.z(np.append(self._stops[matters], entries))[:, None], filler), counts

    def _tallied(self, lower: Floats, upper: Floats, counted: Flags) -> tuple[Floats, Floats, Floats]:
        """The intervals and their counts: one row for each distinct interval, where that makes fewer rows."""
        assert self._schedule is not None
        inspections, size = self._schedule.inspections, counted.shape[1]
        if inspections is None or inspections.size > _MAX_TALLIED:
            return lower, upper, counted.astype(float)
        edges = np.unique(np.concatenate([[-np.inf], inspections, self._entries, self._stops]))
        codes = edges.searchsorted(lower[counted]) * edges.size + edges.searchsorted(upper[counted])
        distinct = np.flatnonzero(np.bincount(codes))
        if distinct.size >= len(counted):
            return lower, upper, counted.astype(float)
        cells = distinct.searchsorted(codes) * size + np.nonzero(counted)[1]
        counts = np.bincount(cells, minlength=distinct.size * size).reshape(-1, size)
        return edges[distinct // edges.size, None], edges[distinct % edges.size, None], counts.astype(float)

    def _failure_counts(self, chance: Floats) -> Ints:
        """The failures in each window, drawn given that the total is enough, so that no resample is wasted."""
        tails = [_binomial_tails(units, fraction) for units, fraction in zip(self._units, chance, strict=True)]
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


def _binomial_tails(units: Floats, chance: float) -> tuple[Floats, Ints]:
    """The binomial chances of at least 1, 2, … failures, one row a number of units; and each resample's row."""
    sizes = np.arange(units.min(), units.max() + 1)[:, None]
    expected = sizes[-1, 0] * chance
    counts = np.arange(1, max(min(expected + 6 * np.sqrt(expected) + 6, sizes[-1, 0]), 2) + 1)
    table = np.where(counts <= sizes, betainc(counts, np.maximum(sizes - counts + 1, 1), chance), 0)
    return table, (units - sizes[0]).astype(np.intp)
