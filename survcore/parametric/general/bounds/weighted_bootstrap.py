"""Bootstrap bounds: percentiles of refits, in each of which every unit has a random exponential weight.

This is the fractional-random-weight bootstrap. Unlike drawing units with replacement, it loses no failure, so a part
of a model that rests on a few failures can be refitted every time.
"""

import numpy as np
from scipy.special import ndtri

from survcore.basics.arrays import Floats
from survcore.basics.progress import with_progress
from survcore.life_data import LifeData, with_columns
from survcore.parametric.general.bounds.general_bounds import GeneralBounds
from survcore.parametric.general.model_interface import Family
from survcore.parametric.general.parameter_functions import LogCumulativeHazard, ParameterFunction
from survcore.parametric.general.trust_region import Maximum, maximize

_RESAMPLES = 500
_MAX_ROWS = 3000  # of failures, and of suspensions
_MAX_STEPS = 40


class WeightedBootstrap(GeneralBounds):
    def __init__(self, maximum: Maximum) -> None:
        likelihood, rng = maximum.likelihood, np.random.default_rng(4)
        data, share = _shortened(likelihood.data, rng)

        def refit(counts: Floats, start: Floats) -> Floats:
            resample = likelihood.for_data(with_columns(data, count=counts))
            maxima = maximize(resample, start, _MAX_STEPS)
            return maxima[0].theta if maxima else start

        centre = maximum.theta if data is likelihood.data else refit(data.count, maximum.theta)
        refits = np.array([refit(rng.gamma(data.count), centre) for _ in with_progress(range(_RESAMPLES), "Bootstrap")])
        self._theta = likelihood.limits.clip(maximum.theta + np.sqrt(share) * (refits - centre))
        self._scores = ndtri(np.arange(1, _RESAMPLES + 1) / (_RESAMPLES + 1))

    def limits(self, quantity: ParameterFunction, scores: Floats) -> Floats:
        return self._percentiles(quantity.values(self._theta), scores)

    def quantile_limits(self, family: Family, fractions: Floats, scores: Floats) -> Floats:
        return np.exp(self._percentiles(np.log(family.model(self._theta).quantile(fractions)), scores))

    def score(self, quantity: LogCumulativeHazard, claim: float) -> float:
        values = np.sort(quantity.values(self._theta)[:, 0]).clip(-1e300, 1e300)
        return float(np.interp(claim, values, self._scores))

    def draws(self, count: int, rng: np.random.Generator) -> Floats:
        return self._theta[np.resize(rng.permutation(_RESAMPLES), count)]

    def _percentiles(self, values: Floats, scores: Floats) -> Floats:
        """Each column's ordered values, interpolated against normal scores."""
        ordered = np.sort(values, axis=0)
        place = np.interp(scores, self._scores, np.arange(_RESAMPLES))
        low, high = ordered[np.floor(place).astype(np.intp)], ordered[np.ceil(place).astype(np.intp)]
        between = low + (high - low) * (place % 1)[:, None]
        return np.where(np.isfinite(between), between, np.where(scores[:, None] < 0, low, high))


def _shortened(data: LifeData, rng: np.random.Generator) -> tuple[LifeData, float]:
    """A shorter table that stands for a share of the units, and that share.

    Rows are kept with chances in proportion to their counts, and weighted to make up for the rest.
    """
    if len(data) <= 2 * _MAX_ROWS:
        return data, 1.0
    kind_total = np.where(data.is_suspension, data.suspensions, data.failed)
    chance = np.minimum(_MAX_ROWS * data.count / kind_total, 1)
    share = min(_MAX_ROWS / max(data.failed, 1), 1.0)
    return data.take(rng.random(len(data)) < chance, count=share * data.count / chance), share
