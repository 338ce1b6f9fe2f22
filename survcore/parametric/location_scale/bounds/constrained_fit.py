"""The best fit with one figure held at a value under test."""

import numpy as np

from survcore.basics.arrays import Floats
from survcore.parametric.location_scale.likelihood import VALUE, Likelihood
from survcore.parametric.location_scale.optimize import MAX_LOG_SLOPE, MIN_LOG_SLOPE

_WHOLE_RANGE = np.linspace(MIN_LOG_SLOPE, MAX_LOG_SLOPE, 41)
_CLOSER = np.linspace(-1, 1, 17)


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
