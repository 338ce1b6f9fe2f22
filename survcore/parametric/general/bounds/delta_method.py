"""Fisher-matrix bounds: the estimate plus or minus so many standard errors, by the delta method."""

import numpy as np

from survcore.basics.arrays import Floats
from survcore.parametric.general.bounds.general_bounds import LAST_AGE, GeneralBounds
from survcore.parametric.general.model_interface import Family
from survcore.parametric.general.parameter_functions import LogCumulativeHazard, ParameterFunction
from survcore.parametric.general.trust_region import Maximum


class DeltaMethod(GeneralBounds):
    def __init__(self, maximum: Maximum) -> None:
        self._maximum = maximum

    def limits(self, quantity: ParameterFunction, scores: Floats) -> Floats:
        estimates, errors = self._with_errors(quantity)
        if not isinstance(quantity, LogCumulativeHazard) or quantity.given is not None:
            return estimates + scores[:, None] * errors
        z, z_errors = _standardized(quantity.family, estimates, errors)
        limits = np.log(-quantity.family.standard.logsf(z + scores[:, None] * z_errors)[0])
        return np.where(np.isfinite(z + z_errors), limits, estimates)

    def quantile_limits(self, family: Family, fractions: Floats, scores: Floats) -> Floats:
        """Where a B-life may never be reached, its logarithm has no standard error: the band is read across."""
        log_ages, errors = self._log_quantiles(family, fractions)
        limits = np.exp(log_ages + scores[:, None] * errors)
        log_hazards = np.log(-np.log1p(-fractions))
        for row, score in enumerate(scores):
            is_reached = log_hazards < self._band(family, np.array([LAST_AGE]), -score)
            across = np.flatnonzero(is_reached & (log_ages == np.inf))
            if across.size:
                limits[row, across] = self._crossing(family, log_hazards[across], -score)
            limits[row, ~is_reached] = np.inf
        return limits

    def score(self, quantity: LogCumulativeHazard, claim: float) -> float:
        z, error = _standardized(quantity.family, *self._with_errors(quantity))
        return float(((quantity.family.standard.inverse_cumulative_hazard(np.exp([claim])) - z) / error)[0])

    def quantile_score(self, family: Family, fraction: float, age: float) -> float:
        log_age, error = self._log_quantiles(family, np.array([fraction]))
        if log_age[0] == np.inf:
            return super().quantile_score(family, fraction, age)
        return float(((log_age - np.log(age)) / error)[0])

    def draws(self, count: int, rng: np.random.Generator) -> Floats:
        best = self._maximum
        drawn = rng.multivariate_normal(best.theta, best.covariance, count, method="eigh", check_valid="ignore")
        return best.likelihood.limits.clip(drawn)

    def _with_errors(self, quantity: ParameterFunction) -> tuple[Floats, Floats]:
        theta = self._maximum.theta[None]
        estimates = quantity.values(theta)[0]
        gradient = quantity.derivatives(theta.repeat(estimates.size, axis=0), np.arange(estimates.size)).gradient
        errors = np.sqrt(((gradient @ self._maximum.covariance) * gradient).sum(axis=1))
        return estimates, np.where(np.isfinite(estimates + errors), errors, 0)

    def _log_quantiles(self, family: Family, fractions: Floats) -> tuple[Floats, Floats]:
        lives = family.model(self._maximum.theta)
        ages = lives.quantile(fractions)
        errors = self._with_errors(LogCumulativeHazard(family, ages.clip(1 / LAST_AGE, LAST_AGE)))[1]
        errors = errors * lives.cumulative_hazard(ages) / (ages * lives.hazard(ages))
        return np.log(ages), np.where((ages > 0) & (ages < np.inf), errors, 0)

    def _band(self, family: Family, ages: Floats, score: float) -> Floats:
        return self.limits(LogCumulativeHazard(family, ages), np.array([score]))[0]

    def _crossing(self, family: Family, log_hazards: Floats, score: float) -> Floats:
        """The ages at which one edge of the band on the cumulative hazard reaches these values, by bisection."""
        low, high = (np.full(log_hazards.size, side * np.log(LAST_AGE)) for side in (-1, 1))
        for _ in range(40):
            middle = (low + high) / 2
            is_past = self._band(family, np.exp(middle), score) >= log_hazards
            low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
        return np.exp(high)


def _standardized(family: Family, log_hazard: Floats, error: Floats) -> tuple[Floats, Floats]:
    """The family's standard variable at a log cumulative hazard, with its standard error."""
    z = family.standard.inverse_cumulative_hazard(np.exp(log_hazard))
    return z, error * np.exp(log_hazard) / -family.standard.logsf(z)[1]
