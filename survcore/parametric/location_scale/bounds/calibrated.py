"""Likelihood-ratio bounds whose critical values come from simulation.

A value under test has an observed signed root. Repeats of the test, drawn from the best fit with that value held,
say how rare that root really is: its calibrated score. Scores are simulated at a fixed grid of roots and joined
by straight lines, so the bounds are smooth in the level, and agree exactly with the confidence reached for a claim.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner, get_or_compute
from survcore.basics.progress import with_progress
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.location_scale.bounds.bounds_protocol import Bounds
from survcore.parametric.location_scale.bounds.calibrated_offset import MAX_FAILURES_WITH_OFFSET, CalibratedOffset
from survcore.parametric.location_scale.bounds.censoring_plans import censoring_plan, is_failure_censored
from survcore.parametric.location_scale.bounds.inspection_schedules import inspection_schedule
from survcore.parametric.location_scale.bounds.likelihood_ratio import LikelihoodRatio
from survcore.parametric.location_scale.bounds.lr_contour import lr_contour
from survcore.parametric.location_scale.bounds.quantities import Quantile, Quantity, Reliability
from survcore.parametric.location_scale.bounds.resamples import TimeCensoredSampler, failure_censored_samples
from survcore.parametric.location_scale.bounds.root_distribution import RootDistribution
from survcore.parametric.location_scale.bounds.signed_roots import can_be_fitted, signed_roots
from survcore.parametric.location_scale.distributions import Distribution
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.methods.fit_request import FitRequest, PointEstimate
from survcore.parametric.location_scale.optimize import MleResult

MAX_CALIBRATED = 200
"""With more failures than this the correction has vanished, and likelihood-ratio bounds stand in."""

_MAX_INTERVALS = 60  # distinct ones: with more the correction is slight, and simulating it takes seconds
_POSITIVE_ROOTS = np.array([0.3, 0.9, 1.4, 1.9, 2.4, 3.0, 3.8, 5.0, 7.0])
_RESAMPLES = (2000, 4000)  # the fewest and the most, of a test that stops units at given ages
_MAX_NODES = 64  # the model to simulate from need not be found to the last digit
_ROOTS = np.concatenate([-_POSITIVE_ROOTS[::-1], _POSITIVE_ROOTS])


def calibration_obstacle(data: LifeData, request: FitRequest) -> NotEstimable | None:
    """Why this fit cannot be calibrated, or None if it can."""
    if data.has_cutoff:
        need = "data that are not right-truncated"
    elif not request.distribution.location_scale:
        need = "a distribution other than the gamma"
    elif request.offset and not _can_calibrate_offset(data, request):
        need = (
            f"a fit without an offset, or else two other parameters and 3 to {MAX_FAILURES_WITH_OFFSET} failures at "
            "known ages, all watched from new"
        )
    elif data.failed < len(request.distribution.params):
        need = "at least two failures"
    else:
        return None
    return NotEstimable(f"Calibrated bounds need {need}.", "Use likelihood-ratio bounds.", code="bounds-do-not-apply")


def _can_calibrate_offset(data: LifeData, request: FitRequest) -> bool:
    is_plain = not data.has_intervals and not data.has_late_entry
    return is_plain and request.distribution.has_shape and 3 <= data.failed <= MAX_FAILURES_WITH_OFFSET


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
    if estimate.profile:
        return CalibratedOffset(data, estimate.model, plain)
    return Calibrated(data, estimate.mle) if calibration_matters(data) else plain


class Calibrated:
    """The calibrated bounds of one maximum-likelihood fit."""

    def __init__(self, data: LifeData, mle: MleResult) -> None:
        self._mle, self._plain, self._test = mle, LikelihoodRatio(mle), (data.units, data.failures)
        self._two_ages = bool(np.ptp(data.upper[~data.is_suspension]) > 0)
        self._sampler = None
        if not is_failure_censored(data):
            size = int(np.clip(120_000 / (1.5 * data.failed + 20), *_RESAMPLES))
            least = len(mle.likelihood.distribution.params)
            self._sampler = TimeCensoredSampler(censoring_plan(data, size), least, inspection_schedule(data))

    def limit(self, quantity: Quantity, score: float) -> Floats:
        figures = [quantity.row(row) for row in range(len(quantity.asked))]
        return np.array([self._limit(figure, score) for figure in with_progress(figures, "Calibrating the bounds")])

    def confidence(self, quantity: Quantile | Reliability, claim: float) -> float:
        root = -ndtri(self._plain.confidence(quantity, claim))
        above = int(np.clip(np.searchsorted(_ROOTS, root), 1, _ROOTS.size - 1))
        scores = [self._score(quantity, node) for node in (above - 1, above)]
        return float(ndtr(-np.interp(root, _ROOTS[above - 1 : above + 1], scores)))

    def draws(self, count: int, rng: np.random.Generator) -> LocationScaleModel:
        """The likelihood ratio's draws, since calibration is of one figure at a time."""
        return self._plain.draws(count, rng)

    def _limit(self, figure: Quantity, score: float) -> float:
        if not np.isfinite(estimate := figure.measure(self._mle.model)[0, 0]):
            return self._plain.limit(figure, score)[0] if estimate == np.inf else estimate
        node = int(np.abs(_ROOTS - score).argmin())
        here = self._score(figure, node)
        direction = 1 if here < score else -1
        while 0 <= node + direction < _ROOTS.size:
            there = self._score(figure, node + direction)
            if (there - score) * direction >= 0:
                root = _ROOTS[node] + (_ROOTS[node + direction] - _ROOTS[node]) * (score - here) / (there - here)
                return self._plain.limit(figure, root)[0]
            node, here = node + direction, there
        return direction * np.inf

    def _score(self, figure: Quantity, node: int) -> float:
        """The calibrated normal score of the value whose signed root is `_ROOTS[node]`."""
        scores = get_or_compute(self, "scores", figure.key, dict)
        if node not in scores:
            root = _ROOTS[node]
            models = lr_contour(self._mle, abs(root), _MAX_NODES).models
            best = np.nan_to_num(np.sign(root) * figure.measure(models)[0], nan=-np.inf).argmax()
            held = models.take(int(best))
            pivot, direction = _linearized_constraint(figure, held)
            scores[node] = -direction * self._roots(held, pivot).score(-direction * root)
        return scores[node]

    def _roots(self, held: LocationScaleModel, pivot: float | None) -> RootDistribution:
        if self._sampler is None:
            return _failure_censored_roots(held.distribution, *self._test, pivot)
        resamples, has_shape = self._sampler.under(held), held.distribution.has_shape
        if resamples.inspected.size:
            resamples = resamples.take(can_be_fitted(resamples, has_shape, two_ages=self._two_ages))
        return RootDistribution.of(signed_roots(resamples, held.standard, pivot, has_shape))


def _linearized_constraint(figure: Quantity, held: LocationScaleModel) -> tuple[float | None, float]:
    """The z whose age is held when the figure is held, or None if sigma is; and 1 if the figure rises with it, else -1.

    It is exact for B-lives, reliabilities and parameters, and holds near this model for any other figure.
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
def _failure_censored_roots(
    distribution: Distribution, units: int, failures: int, pivot: float | None
) -> RootDistribution:
    """The signed root's distribution in a test that stops at a failure, which is the same whatever the parameters."""
    standard = distribution.standard(1.0)
    repeats = failure_censored_samples(standard, units, failures, int(np.clip(200_000 / failures, 3000, 12_000)))
    return RootDistribution.of(signed_roots(repeats, standard, pivot, distribution.has_shape))
