"""Likelihood-ratio bounds whose critical values come from simulation.

A value under test has an observed signed root. Repeats of the test, drawn from the best fit with that value held,
say how rare that root really is: its calibrated score. Scores are simulated at a fixed ladder of roots and joined
by straight lines, so the bounds are smooth in the level, and agree exactly with the confidence reached for a claim.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner, get_or_compute
from survcore.basics.progress import with_progress
from survcore.life_data import LifeData
from survcore.parametric.location_scale.bounds.base import Bounds
from survcore.parametric.location_scale.bounds.censoring_plans import censoring_plan, is_failure_censored
from survcore.parametric.location_scale.bounds.inspection_schedules import inspection_schedule
from survcore.parametric.location_scale.bounds.likelihood_ratio import LikelihoodRatio
from survcore.parametric.location_scale.bounds.lr_contour import lr_contour
from survcore.parametric.location_scale.bounds.quantities import Quantile, Quantity, Reliability
from survcore.parametric.location_scale.bounds.resamples import TimeCensoredSampler, failure_censored_samples
from survcore.parametric.location_scale.bounds.signed_roots import can_be_fitted, signed_roots
from survcore.parametric.location_scale.distributions import Distribution
from survcore.parametric.location_scale.methods.request import FitRequest, PointEstimate
from survcore.parametric.location_scale.model import LocationScaleModel
from survcore.parametric.location_scale.optimize import MleResult

MAX_CALIBRATED = 200
"""With more failures than this the correction has vanished, and likelihood-ratio bounds stand in."""

_MAX_INTERVALS = 60  # distinct ones: with more the correction is slight, and simulating it takes seconds
_MIN_RESAMPLES = 150  # with fewer that can be fitted, a value's test is left uncorrected
_RUNGS = np.array([0.3, 0.9, 1.4, 1.9, 2.4, 3.0, 3.8, 5.0, 7.0])
_MAX_NODES = 64  # the model to simulate from need not be found to the last digit
_LADDER = np.concatenate([-_RUNGS[::-1], _RUNGS])
_BANDS = ndtr(np.array([-np.inf, *np.arange(-2.4, 2.5, 0.3)]))  # of the repeats: each is averaged into one knot


def calibration_obstacle(data: LifeData, request: FitRequest) -> str:
    """Why this fit cannot be calibrated, or nothing if it can."""
    if data.has_cutoff:
        need = "data that are not right-truncated"
    elif request.offset or not request.distribution.location_scale:
        need = "a distribution other than the gamma, without an offset"
    elif data.failed < len(request.distribution.params):
        need = "at least two failures"
    else:
        return ""
    return f"Calibrated bounds need {need}. Use likelihood-ratio bounds."


@cached_on_owner
def calibration_matters(data: LifeData) -> bool:
    """Whether the failures are few enough for calibration to be worth its time. If not, it changes nothing."""
    if data.failed > MAX_CALIBRATED:
        return False
    if not data.has_intervals:
        return True
    failed = ~data.is_suspension
    return np.unique([data.lower[failed], data.upper[failed]], axis=1).shape[1] <= _MAX_INTERVALS


def calibrated(data: LifeData, estimate: PointEstimate, plain: Bounds) -> Bounds:
    """Calibrated bounds, or the `plain` likelihood-ratio ones where the correction has vanished."""
    assert estimate.mle
    return Calibrated(data, estimate.mle) if calibration_matters(data) else plain


class Calibrated:
    """The calibrated bounds of one maximum-likelihood fit."""

    def __init__(self, data: LifeData, mle: MleResult) -> None:
        self._peak, self._plain, self._test = mle, LikelihoodRatio(mle), (data.units, data.failures)
        self._two_ages = bool(np.ptp(data.upper[~data.is_suspension]) > 0)
        self._sampler = None
        if not is_failure_censored(data):
            size = int(np.clip(120_000 / (1.5 * data.failed + 20), 2000, 4000))
            least = len(mle.likelihood.distribution.params)
            self._sampler = TimeCensoredSampler(censoring_plan(data, size), least, inspection_schedule(data))

    def limit(self, quantity: Quantity, score: float) -> Floats:
        figures = [quantity.row(row) for row in range(len(quantity.asked))]
        return np.array([self._limit(figure, score) for figure in with_progress(figures, "Calibrating the bounds")])

    def confidence(self, quantity: Quantile | Reliability, claim: float) -> float:
        root = -ndtri(self._plain.confidence(quantity, claim))
        above = int(np.clip(np.searchsorted(_LADDER, root), 1, _LADDER.size - 1))
        scores = [self._score(quantity, rung) for rung in (above - 1, above)]
        return float(ndtr(-np.interp(root, _LADDER[above - 1 : above + 1], scores)))

    def draws(self, count: int, rng: np.random.Generator) -> LocationScaleModel:
        """Calibration is of one figure at a time, so the draws are those of the likelihood ratio."""
        return self._plain.draws(count, rng)

    def _limit(self, figure: Quantity, score: float) -> float:
        if not np.isfinite(estimate := figure.measure(self._peak.model)[0, 0]):
            return self._plain.limit(figure, score)[0] if estimate == np.inf else estimate
        rung = int(np.abs(_LADDER - score).argmin())
        here = self._score(figure, rung)
        direction = 1 if here < score else -1
        while 0 <= rung + direction < _LADDER.size:
            there = self._score(figure, rung + direction)
            if (there - score) * direction >= 0:
                root = _LADDER[rung] + (_LADDER[rung + direction] - _LADDER[rung]) * (score - here) / (there - here)
                return self._plain.limit(figure, root)[0]
            rung, here = rung + direction, there
        return direction * np.inf

    def _score(self, figure: Quantity, rung: int) -> float:
        """The normal score of the value that lies this far up the ladder from the estimate."""
        key = type(figure), *(np.ravel(value)[0] for value in vars(figure).values())
        scores = get_or_compute(self, "scores", key, dict)
        if rung not in scores:
            root = _LADDER[rung]
            models = lr_contour(self._peak, abs(root), _MAX_NODES).models
            best = np.nan_to_num(np.sign(root) * figure.measure(models)[0], nan=-np.inf).argmax()
            held = models.take(int(best))
            pivot, direction = _tangent(figure, held)
            scores[rung] = -direction * _normal_score(self._knots(held, pivot), -direction * root)
        return scores[rung]

    def _knots(self, held: LocationScaleModel, pivot: float | None) -> Floats:
        if self._sampler is None:
            return _exact_knots(held.distribution, *self._test, pivot)
        resamples, has_shape = self._sampler.under(held), held.distribution.has_shape
        if resamples.inspected.size:
            resamples = resamples.take(can_be_fitted(resamples, has_shape, two_ages=self._two_ages))
        return _knots(signed_roots(resamples, held.standard, pivot, has_shape))


def _tangent(figure: Quantity, held: LocationScaleModel) -> tuple[float | None, float]:
    """Near this model, holding the figure is holding the age at some z, or else sigma: that z, and which way it runs.

    For B-lives, reliabilities and parameters that is exact at any distance.
    """
    step = 1e-4 * held.sigma * np.array([[1, -1, 0, 0], [0, 0, 1, -1]])
    measured = figure.measure(replace(held, mu=held.mu + step[0], sigma=held.sigma + step[1]))[0]
    by_mu, by_sigma = measured[0] - measured[1], measured[2] - measured[3]
    if not held.distribution.has_shape:
        return 0.0, np.sign(by_mu) or 1.0
    if abs(by_mu) > 1e-4 * abs(by_sigma):
        return round(by_sigma / by_mu, 5), np.sign(by_mu)
    return None, -1.0 if by_sigma < 0 else 1.0


@lru_cache(maxsize=512)
def _exact_knots(distribution: Distribution, units: int, failures: int, pivot: float | None) -> Floats:
    """In a test that stops at a failure, the signed root has one distribution whatever the parameters."""
    standard = distribution.standard(1.0)
    repeats = failure_censored_samples(standard, units, failures, int(np.clip(200_000 / failures, 3000, 12_000)))
    return _knots(signed_roots(repeats, standard, pivot, distribution.has_shape))


def _knots(roots: Floats) -> Floats:
    """The quantiles of the roots against normal scores, averaged within bands to quieten the simulation's noise.

    Tied roots, which inspections give, count as half below and half above their own value (the mid-p).
    """
    roots = roots[np.isfinite(roots)]
    if roots.size < _MIN_RESAMPLES:
        return np.array([_LADDER, _LADDER])
    values, ties = np.unique(roots.round(9), return_counts=True)
    starts = np.round(_BANDS * roots.size).astype(np.intp)
    ordered = np.repeat([values, ndtri((np.cumsum(ties) - ties / 2) / roots.size)], ties, axis=1)
    knots = np.add.reduceat(ordered, starts, axis=1) / np.diff(starts, append=roots.size)
    return knots[:, np.diff(knots[0], prepend=-np.inf) > 1e-9]


def _normal_score(knots: Floats, root: float) -> float:
    """Beyond the outer knots, the tail runs straight on."""
    roots, scores = knots
    if roots[0] <= root <= roots[-1]:
        return float(np.interp(root, roots, scores))
    inward = min(3, roots.size - 1)
    end, inner = (0, inward) if root < roots[0] else (-1, -1 - inward)
    slope = (scores[end] - scores[inner]) / (roots[end] - roots[inner]) if inward else 1.0
    return float(np.clip(scores[end] + (root - roots[end]) * slope, -40, 40))
