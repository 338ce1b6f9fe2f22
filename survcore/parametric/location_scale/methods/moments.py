"""The method of moments: the distribution whose raw moments are those of the ages."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from survcore.basics.arrays import TIE
from survcore.basics.wording import number
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.location_scale.distributions import Distribution
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.location_scale.methods.fit_request import FitRequest, PointEstimate

_STEEP = 1e-5  # below this variation, an age and its logarithm are spread alike, and the formulas have lost digits


def moments(data: LifeData, request: FitRequest) -> PointEstimate:
    """The estimate whose first moments are those of the ages."""
    if data.failures < data.units or data.has_late_entry or data.has_cutoff:
        raise NotEstimable(
            "The method of moments averages the ages, so it needs every unit watched from new until it failed at a "
            "known age. Use maximum likelihood."
        )
    distribution, weight = request.distribution, data.count / data.units
    mean = float(weight @ data.lower)
    deviation = float(np.sqrt(weight @ (data.lower - mean) ** 2))
    if mean == 0 or (deviation <= TIE * mean and (distribution.has_shape or request.offset)):
        raise NotEstimable("Every unit failed at one age, so there is no spread to match. Use Weibayes.")
    if not distribution.positive:
        standard = distribution.standard(1.0)
        sigma = float(deviation / np.sqrt(standard.variance))
        return PointEstimate(LocationScaleModel(distribution, mean - sigma * standard.mean, sigma))
    sigma, offset = _matching_variation(distribution, deviation / mean), None
    if request.offset:
        sigma = _matching_skewness(distribution, float(weight @ ((data.lower - mean) / deviation) ** 3), sigma)
        offset = _offset(mean, deviation / _shape(distribution, sigma)[0], float(data.lower.min()))
    mu = np.log(mean - (offset or 0)) - distribution.standard(sigma).log_moment(sigma)
    return PointEstimate(LocationScaleModel(distribution, float(mu), sigma, offset))


@np.errstate(all="ignore")
def _shape(distribution: Distribution, sigma: float) -> tuple[float, float]:
    """The coefficient of variation and the skewness, infinite where they do not exist."""
    first, second, third = np.asarray(distribution.standard(sigma).log_moment(sigma * np.array([1.0, 2.0, 3.0])))
    second, third = np.expm1(second - 2 * first), np.expm1(third - 3 * first)
    variation, skewness = np.nan_to_num([np.sqrt(second), (third - 3 * second) / second**1.5], nan=np.inf)
    return variation, skewness


def _matching_variation(distribution: Distribution, variation: float) -> float:
    if not distribution.has_shape:
        return 1.0
    if variation < _STEEP:
        return float(variation / np.sqrt(distribution.standard(1.0).variance))
    return _solved(lambda sigma: _shape(distribution, sigma)[0], variation, _STEEP / 3)


def _matching_skewness(distribution: Distribution, skewness: float, least: float) -> float:
    """The sigma with this skewness, but at least `least`: a smaller one would need a negative offset."""
    start = max(least, 1e-3)
    if not distribution.has_shape or _shape(distribution, start)[1] >= skewness:
        return least
    return _solved(lambda sigma: _shape(distribution, sigma)[1], skewness, start)


def _solved(rising: Callable[[float], float], target: float, least: float) -> float:
    return float(
        np.exp(brentq(lambda at: min(rising(np.exp(at)) - target, 1 + abs(target)), np.log(least), 20, xtol=1e-13))
    )


def _offset(mean: float, mean_since: float, first_failure: float) -> float:
    offset = mean - mean_since
    if offset > first_failure:
        raise NotEstimable(
            f"The moments put the offset at {number(offset)}, after the first failure, at age {number(first_failure)}. "
            "Fit without an offset, or by maximum product of spacings."
        )
    return offset if offset > 1e-6 * mean else 0.0
