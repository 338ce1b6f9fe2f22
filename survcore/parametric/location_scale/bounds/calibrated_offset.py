"""Calibrated likelihood-ratio bounds of a fit with an offset.

The test is simulated from the fit. Each resample is refitted at a grid of offsets, freely and with the figure held at
its true value, which gives the distribution of that figure's signed root (a parametric bootstrap).
The correction only ever widens the bounds: the fitted shape is too low on average, which would narrow the upper end.
"""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from survcore.basics.arrays import Floats, Ints
from survcore.basics.cache import get_or_compute
from survcore.basics.progress import with_progress
from survcore.life_data import LifeData
from survcore.parametric.location_scale.bounds.bounds_protocol import Bounds
from survcore.parametric.location_scale.bounds.censoring_plans import censoring_plan, is_failure_censored
from survcore.parametric.location_scale.bounds.quantities import ParameterValue, Quantile, Quantity, Reliability
from survcore.parametric.location_scale.bounds.resamples import Resamples, TimeCensoredSampler, failure_censored_samples
from survcore.parametric.location_scale.bounds.root_distribution import RootDistribution
from survcore.parametric.location_scale.bounds.signed_roots import log_likelihoods, maximize_each
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel

MAX_FAILURES_WITH_OFFSET = 50
"""With more, calibrating a fit with an offset takes too long."""

_RESAMPLES, _OFFSETS = 800, 22
_NEAREST = 1e-7  # of the range of the ages: how near to the first failure the last offset lies
_MAX_ROOT = 7.0


class CalibratedOffset:
    """The `plain` likelihood-ratio bounds, at the signed roots that the resamples show to be critical."""

    def __init__(self, data: LifeData, model: LocationScaleModel, plain: Bounds) -> None:
        self._plain, self._refits = plain, _Refits(_resamples(data, model), model)

    def limit(self, quantity: Quantity, score: float) -> Floats:
        if isinstance(quantity, ParameterValue) and quantity.name == "offset":
            return self._plain.limit(quantity, score)  # its range has ends, at which resampling tells nothing
        limits = []
        for row in with_progress(range(len(quantity.asked)), "Calibrating the bounds"):
            figure = quantity.row(row)
            direction = np.sign(score)
            distance = np.clip(-direction * self._roots(figure).root(-score), abs(score), max(abs(score), _MAX_ROOT))
            limits.append(self._plain.limit(figure, direction * distance)[0])
        return np.array(limits)

    def confidence(self, quantity: Quantile | Reliability, claim: float) -> float:
        root = ndtri(self._plain.confidence(quantity, claim))
        return float(ndtr(np.clip(self._roots(quantity).score(root), min(root, 0), max(root, 0))))

    def draws(self, count: int, rng: np.random.Generator) -> LocationScaleModel:
        return self._plain.draws(count, rng)

    def _roots(self, figure: Quantity) -> RootDistribution:
        return get_or_compute(self, "roots", figure.key, lambda: RootDistribution.of(self._refits.signed_roots(figure)))


@np.errstate(all="ignore")
def _resamples(data: LifeData, model: LocationScaleModel) -> Resamples:
    if is_failure_censored(data):
        return failure_censored_samples(model.standard, data.units, data.failures, _RESAMPLES)
    resamples = TimeCensoredSampler(censoring_plan(data, _RESAMPLES), least=2).under(model)
    return resamples.take(resamples.failed.sum(axis=0) >= 3)


class _Refits:
    """Every resample fitted at each of its offsets. A column is one pair of them, and the offset changes slowest."""

    @np.errstate(all="ignore")
    def __init__(self, resamples: Resamples, truth: LocationScaleModel) -> None:
        self._truth, self._standard = truth, truth.standard
        failures, stops = truth.age(resamples.failures), truth.age(resamples.stops)
        first, last = failures.min(axis=0), np.vstack([failures, stops]).max(axis=0)
        nearest = np.log(first / (_NEAREST * np.minimum(last - first, first)))
        offsets = (first * -np.expm1(-(np.linspace(0, 1, _OFFSETS)[:, None] ** 2) * nearest)).ravel()

        failures, failed, stops, suspended = (
            np.tile(values, _OFFSETS) for values in (failures, resamples.failed, stops, resamples.suspended)
        )
        failures, count = np.log(failures - offsets), failed.sum(axis=0)
        suspended = np.where(stops > offsets, suspended, 0)
        stops = np.where(stops > offsets, np.log(stops - offsets), failures[0])
        centre = (failures * failed).sum(axis=0) / count
        self._logs = Resamples(failures - centre, failed, stops - centre, suspended, *[failures[:0]] * 3)
        self._jacobian, self._centre = -centre * count, centre

        spread = np.maximum(np.abs(self._logs.failures).max(axis=0), self._logs.stops.max(axis=0, initial=0)) / 2
        start = np.array([self._standard.quantile(count / (count + suspended.sum(axis=0)) / 2), 1 / spread])
        self._profile, (height, slope) = self._maximize(self._logs, start, (True, True))
        self._models = LocationScaleModel(truth.distribution, centre - height / slope, 1 / slope, offsets)
        self._best = _highest_local_maximum(self._profile)

    def signed_roots(self, figure: Quantity) -> Floats:
        """Each resample's signed root for the test of the figure's true value. NaN where it has no best offset."""
        true, columns = figure.measure(self._truth)[0, 0], np.arange(self._best.size)
        highest = _refined_maximum(self._profile, self._best)
        # As in the bounds themselves, the likelihood counts as no higher than its maximum, or than a dip before it.
        held = np.nan_to_num(self._held(figure, true) - np.maximum(self._profile - highest, 0), nan=-np.inf)
        is_later = np.arange(_OFFSETS)[:, None] > self._best
        held = np.minimum(held, np.minimum.accumulate(np.where(is_later, self._profile, np.inf)))
        drop = highest - _refined_maximum(held, held.argmax(axis=0))
        estimates = figure.measure(self._models)[0].reshape(_OFFSETS, -1)[self._best, columns]
        roots = np.sign(estimates - true) * np.sqrt(2 * drop.clip(0, _MAX_ROOT**2))
        return np.where(self._best >= 0, roots, np.nan)

    def _held(self, figure: Quantity, true: float) -> Floats:
        """The highest log-likelihood at each offset, with the figure held at its true value."""
        models, sigma = self._models, np.asarray(self._models.sigma)
        if isinstance(figure, ParameterValue) and not figure.distribution.params[figure.name].on_mu:
            slope = np.full(sigma.size, 1 / self._truth.sigma)
            return self._maximize(self._logs, np.array([(self._centre - models.mu) / sigma, slope]), (True, False))[0]
        low, high = models.mu - 20 * sigma, models.mu + 20 * sigma
        for _ in range(24):  # every other figure rises with mu
            mu = (low + high) / 2
            is_short = figure.measure(replace(models, mu=mu))[0] < true
            low, high = np.where(is_short, mu, low), np.where(is_short, high, mu)
        there, step = replace(models, mu=mu), 1e-4 * sigma
        value = figure.measure(there)[0]
        by_mu = figure.measure(replace(there, mu=mu + step))[0] - value
        pivot = (figure.measure(replace(there, sigma=sigma + step))[0] - value) / by_mu
        pivot = np.where(np.abs(value - true) < 1e-3 * (1 + abs(true)), pivot, np.nan)
        logs = self._logs.shifted(self._centre - mu - pivot * sigma)
        return self._maximize(logs, np.array([pivot, 1 / sigma]), (False, True))[0]

    def _maximize(self, logs: Resamples, start: Floats, free: tuple[bool, bool]) -> tuple[Floats, Floats]:
        """The highest log-likelihoods, one row an offset; and each column's height and slope."""
        highest, point = maximize_each(logs, self._standard, start, log_likelihoods(logs, self._standard, start), free)
        return (highest + self._jacobian).reshape(_OFFSETS, -1), point


def _highest_local_maximum(profile: Floats) -> Ints:
    """The row of each column's highest local maximum, or -1 where it only rises towards the first failure."""
    before = np.vstack([np.full(profile.shape[1], -np.inf), profile[:-2]])
    is_maximum = (profile[:-1] >= before) & (profile[:-1] > profile[1:])
    return np.where(is_maximum.any(axis=0), np.where(is_maximum, profile[:-1], -np.inf).argmax(axis=0), -1)


def _refined_maximum(profile: Floats, rows: Ints) -> Floats:
    """The top of the parabola through each column's given row and its neighbours, where it has both."""
    columns = np.arange(rows.size)
    before, top, after = (profile[(rows + step).clip(0, len(profile) - 1), columns] for step in (-1, 0, 1))
    gain = (after - before) ** 2 / (8 * (2 * top - before - after))
    is_inside = (rows > 0) & (rows < len(profile) - 1) & np.isfinite(gain)
    return top + np.where(is_inside, gain.clip(0, 0.25), 0)
