"""Bootstrap bounds: the fit's own method, run again on seeded resamples.

With up to a few hundred failures at known ages, the resamples are repeats of the test under the maximum-likelihood fit,
and each one's error is applied in reverse, in units of its own sigma. Those are pivotal bounds (Lawless, 2003): exact
if the test ran to a given failure. Otherwise the units themselves are resampled, and the bounds are percentiles.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import ndtr, ndtri

from survcore.basics.arrays import Floats
from survcore.basics.progress import with_progress
from survcore.basics.wording import percent
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData
from survcore.nonparametric import needs_turnbull
from survcore.parametric.location_scale.bounds.censoring_plans import censoring_plan, is_failure_censored
from survcore.parametric.location_scale.bounds.quantities import Quantile, Quantity, Reliability
from survcore.parametric.location_scale.bounds.resamples import Resamples, TimeCensoredSampler, failure_censored_samples
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.methods import estimate
from survcore.parametric.location_scale.methods.fit_request import FitRequest, PointEstimate

_RESAMPLES, _RESAMPLES_INSPECTED, _RESAMPLES_WITH_OFFSET = 1000, 400, 200
_MAX_REPEATED = 200  # failures
_MAX_FAILED_ROWS, _MAX_SUSPENDED_ROWS = 3000, 1000
_MAX_LOST = 1 / 3

Resample = Callable[[], tuple[LifeData, float]]  # some data, and how far their ages were moved to keep them above 0


class Bootstrap:
    @np.errstate(all="ignore")
    def __init__(self, data: LifeData, request: FitRequest, fitted: PointEstimate) -> None:
        model, size = fitted.model, _RESAMPLES_INSPECTED if needs_turnbull(data) else _RESAMPLES
        if request.offset:
            size = _RESAMPLES_WITH_OFFSET
        request = replace(request, near=model, max_points=1000)
        if needs_turnbull(data) or data.has_late_entry or data.failures > _MAX_REPEATED:
            self._models = _by_units(data, request, model, size)
        elif request.offset:
            self._models = _refitted(list(_repeats(data, model, size)), request)
        else:
            # A line through a few early points can predict far more failures than there were, so use the MLE.
            truth = estimate(data, replace(request, method="mle", near=None)).model
            refits = _refitted(list(_repeats(data, truth, size)), replace(request, near=truth))
            self._models = _pivotal_draws(refits, truth, model)
        count = np.size(self._models.mu)
        self._scores = ndtri(np.arange(1, count + 1) / (count + 1))

    def limit(self, quantity: Quantity, score: float) -> Floats:
        scores, values = self._knots(quantity)
        above = int(np.clip(scores.searchsorted(score), 1, scores.size - 1))
        low, high = values[:, above - 1], values[:, above]
        between = low + (high - low) * (score - scores[above - 1]) / (scores[above] - scores[above - 1])
        return np.where(np.isfinite(between), between, low if score < 0 else high)

    def confidence(self, quantity: Quantile | Reliability, claim: float) -> float:
        scores, values = self._knots(quantity)
        return float(ndtr(-np.interp(quantity.working(claim), values[0].clip(-1e300, 1e300), scores)))

    def draws(self, count: int, rng: np.random.Generator) -> LocationScaleModel:
        return self._models.take(np.resize(rng.permutation(self._scores.size), count))

    def _knots(self, quantity: Quantity) -> tuple[Floats, Floats]:
        """The resamples' values in order, against normal scores. Past the last few, each tail runs straight on."""
        scores, values = self._scores[2:-2], np.sort(quantity.measure(self._models), axis=1)[:, 2:-2]
        outer, inner = [0, -1], [scores.size // 10, -1 - scores.size // 10]
        slopes = np.nan_to_num((values[:, outer] - values[:, inner]) / (scores[outer] - scores[inner]))
        ends = values[:, outer] + slopes * ([-9, 9] - scores[outer])
        return np.concatenate([[-9], scores, [9]]), np.column_stack([ends[:, 0], values, ends[:, 1]])


def _refitted(resamples: list[Resample], request: FitRequest) -> LocationScaleModel:
    """The models fitted to the resamples, without those that have no fit."""
    parameters = []
    for resample in with_progress(resamples, "Bootstrap"):
        try:
            data, moved = resample()
            assert request.near
            model = estimate(data, replace(request, near=replace(request.near, mu=request.near.mu + moved))).model
        except (NotEstimable, DataError):  # a life too long or too short for a float is a DataError
            continue
        parameters.append((model.mu - moved, model.sigma, model.start))
    if (lost := 1 - len(parameters) / len(resamples)) > _MAX_LOST:
        remedy = "Fit without an offset" if request.offset else "Use maximum likelihood, with likelihood-ratio bounds"
        raise NotEstimable(
            f"{percent(lost, 2)} of the resamples cannot be fitted in this way, so bounds from the rest would be too "
            f"narrow. {remedy}."
        )
    mu, sigma, offset = np.array(parameters).T
    return LocationScaleModel(request.distribution, mu, sigma, offset if request.offset else None)


def _repeats(data: LifeData, model: LocationScaleModel, size: int) -> Iterator[Resample]:
    if is_failure_censored(data):
        repeats = failure_censored_samples(model.standard, data.units, data.failures, size)
    else:
        repeats = TimeCensoredSampler(censoring_plan(data, size), least=len(model.distribution.params)).under(model)
    return (partial(_as_data, repeats, column, model) for column in range(size))


def _as_data(repeats: Resamples, column: int, model: LocationScaleModel) -> tuple[LifeData, float]:
    failures, failed, stops, suspended = (values[:, column] for values in repeats[:4])
    count = np.append(failed, suspended)
    ages, ended = model.age(np.append(failures, stops)[count > 0]), np.flatnonzero(count > 0) < failed.size
    moved = 0.0 if model.distribution.positive else max(model.sigma - ages.min(), 0.0)
    return LifeData(ages + moved, np.where(ended, ages + moved, np.inf), count=count[count > 0]), moved


def _pivotal_draws(
    refits: LocationScaleModel, truth: LocationScaleModel, model: LocationScaleModel
) -> LocationScaleModel:
    """Pivotal bootstrap draws: each refit's error, applied in reverse to the original fit."""
    ratio = model.sigma / refits.sigma
    return LocationScaleModel(model.distribution, model.mu - (refits.mu - truth.mu) * ratio, truth.sigma * ratio)


def _by_units(data: LifeData, request: FitRequest, model: LocationScaleModel, size: int) -> LocationScaleModel:
    """Refits of resampled units. A long table is resampled through a shorter one, and the scatter is scaled."""
    rng = np.random.default_rng(4)
    short = _shortened(data, rng)
    centre = model if short is data else estimate(short, request).model

    def resample() -> tuple[LifeData, float]:
        count = rng.multinomial(short.units, short.count / short.units).astype(float)
        return short.take(count > 0, count=count), 0.0

    refits, share = _refitted([resample] * size, request), np.sqrt(short.units / data.units)
    offset = None if model.offset is None else np.maximum(model.offset + share * (refits.start - centre.start), 0)
    mu, sigma = model.mu + share * (refits.mu - centre.mu), model.sigma * (refits.sigma / centre.sigma) ** share
    return LocationScaleModel(model.distribution, mu, sigma, offset)


def _shortened(data: LifeData, rng: np.random.Generator) -> LifeData:
    """A random share of the units, in which each run of neighbouring suspensions is one row."""
    failed_rows, count = np.count_nonzero(~data.is_suspension), np.array(data.count)
    if failed_rows > 2 * _MAX_FAILED_ROWS:
        count = rng.binomial(count.astype(np.int64), _MAX_FAILED_ROWS / data.failed).astype(float)
    rows = np.flatnonzero(data.is_suspension & (count > 0))
    if rows.size > 2 * _MAX_SUSPENDED_ROWS:
        rows = rows[np.argsort(data.lower[rows])]
        starts = np.linspace(0, rows.size, _MAX_SUSPENDED_ROWS + 1).astype(np.intp)
        totals = np.add.reduceat(count[rows], starts[:-1])
        count[rows], count[rows[(starts[:-1] + starts[1:]) // 2]] = 0, totals
    return data if count.all() else data.take(count > 0, count=count)
