"""Likelihood-ratio bounds: the values that fit the data not much worse than the best."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from survcore.basics.arrays import Floats
from survcore.parametric.location_scale.bounds.bounds_protocol import claimed_point
from survcore.parametric.location_scale.bounds.lr_contour import MAX_NODES, lr_contour, solve_log_slope, solve_shift
from survcore.parametric.location_scale.bounds.quantities import Quantile, Quantity, Reliability
from survcore.parametric.location_scale.likelihood import VALUE, Likelihood
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.optimize import MAX_LOG_SLOPE, MIN_LOG_SLOPE, MleResult

_SCORES = np.linspace(-4.5, 4.5, 36)

_WHOLE_RANGE = np.linspace(MIN_LOG_SLOPE, MAX_LOG_SLOPE, 41)

_CLOSER = np.linspace(-1, 1, 17)


class LikelihoodRatio:
    def __init__(self, mle: MleResult, max_nodes: int = MAX_NODES) -> None:
        self._mle, self._max_nodes = mle, max_nodes

    def limit(self, quantity: Quantity, score: float) -> Floats:
        if abs(score) < 1e-4:
            return quantity.measure(self._mle.model)[:, 0]
        models, unbounded = lr_contour(self._mle, abs(score), self._max_nodes)
        direction = np.sign(score)
        measured = direction * quantity.measure(models)
        measured = np.where(np.isnan(measured), -np.inf, measured)
        if not quantity.distribution.has_shape:
            diverges = unbounded & quantity.can_diverge & (measured >= measured[:, ::-1])
            return direction * np.where(diverges, np.inf, measured).max(axis=1)
        highest = _periodic_maximum(measured)
        stops_at_offset = direction < 0 and isinstance(quantity, Quantile) and self._mle.likelihood.offset
        if quantity.can_diverge and not stops_at_offset:
            highest[unbounded[measured.argmax(axis=1)] & (highest > -np.inf)] = np.inf
        return direction * highest

    def confidence(self, quantity: Quantile | Reliability, claim: float) -> float:
        age, fraction = claimed_point(quantity, claim)
        return confidence_from(self._mle, max_loglik_at_quantile(self._mle.likelihood, age, fraction)[0], age, fraction)

    def draws(self, count: int, rng: np.random.Generator) -> LocationScaleModel:
        """Draws whose signed roots, of the slope and of the shift given the slope, are standard normal."""
        mle, (first, second) = self._mle, rng.standard_normal((2, count))
        if not mle.likelihood.distribution.has_shape:
            log_slope = np.zeros(count)
        else:
            log_slope = np.interp(first, _SCORES, solve_log_slope(mle, _SCORES))
        shift = solve_shift(mle, log_slope, second, *mle.profile_over_shift(log_slope))
        model = mle.likelihood.model(shift, np.exp(log_slope))
        return model if model.offset is None else replace(model, offset=np.full(count, model.offset))


def confidence_from(mle: MleResult, held: float, age: float, fraction: float) -> float:
    """The confidence that less than this fraction fails by this age, given the log-likelihood if just that does."""
    root = np.sqrt(2 * max(mle.value - held, 0))
    return float(ndtr(root if mle.model.probability(age) < fraction else -root))


def _periodic_maximum(values: Floats) -> Floats:
    """The highest value of each row, which runs around a closed curve. Where it is smooth, a parabola's top."""
    around = np.take_along_axis(values, (values.argmax(axis=1)[:, None] + np.arange(-2, 3)) % values.shape[1], axis=1)
    bends = -np.diff(around, 2)
    smooth = np.ptp(bends, axis=1) < bends[:, 1] / 2
    return around[:, 2] + np.where(smooth, (around[:, 3] - around[:, 1]) ** 2 / (8 * bends[:, 1]), 0)


def max_loglik_at_quantile(likelihood: Likelihood, age: float, fraction: float) -> tuple[float, float, float]:
    """The log-likelihood, shift and slope of the best model by which this fraction has failed at this age."""
    u = likelihood.standardise(likelihood.distribution.axis(age - (likelihood.offset or 0.0)))

    def shift_at(slope: Floats) -> Floats:
        return slope * u - likelihood.standard(slope).quantile(np.asarray(fraction))

    log_slope = _WHOLE_RANGE if likelihood.distribution.has_shape else np.zeros(1)
    while True:
        slope = np.exp(log_slope)
        shift = shift_at(slope)
        values = likelihood.along_shift(shift, slope)[VALUE]
        best = int(np.argmax(values))
        around = values[max(best - 1, 0) : best + 2]
        if not values[best] - around.min() > 1e-7 + 1e-15 * abs(values[best]) or log_slope[1] - log_slope[0] < 1e-9:
            return float(values[best]), float(shift[best]), float(slope[best])
        log_slope = log_slope[best] + (log_slope[1] - log_slope[0]) * _CLOSER
