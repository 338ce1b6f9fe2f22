"""What the searches of the richer models start from: the plain fit, and where the failures lie."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from survcore.basics.arrays import Floats
from survcore.errors import NotEstimable
from survcore.life_data import LifeData
from survcore.parametric.likelihood_terms import likelihood_terms
from survcore.parametric.location_scale.distributions import Distribution
from survcore.parametric.location_scale.location_scale_model import LocationScaleModel
from survcore.parametric.models.part_family import PartFamily
from survcore.parametric.models.single import fit_single

_GRID = 400


@dataclass(frozen=True, eq=False)
class DataSummary:
    """A summary of the data on the scale of log age.

    `failures` holds evenly spaced quantiles of the failures. `plain` is the fit of one distribution, or a guess where
    there is none, when `plain_log_likelihood` is -inf.
    """

    failures: Floats
    oldest: float
    failed_share: float
    plain: LocationScaleModel
    plain_log_likelihood: float

    def part(self, first: int = 0, relative_to: int | None = None) -> PartFamily:
        """A part whose ages are standardised to suit these failures."""
        spread = float(self.failures.std()) or float(self.plain.sigma)
        return PartFamily(self.plain.distribution, float(self.failures.mean()), spread, first, relative_to)

    def moments(self, start: float, stop: float) -> tuple[float, float]:
        """The μ and σ that match the failures between two fractions of their ordered list."""
        window = self.failures[int(start * _GRID) : int(np.ceil(stop * _GRID))]
        sigma = max(float(window.std()), float(self.failures.std()) / 10, float(self.plain.sigma) / 100)
        sigma = sigma if self.plain.distribution.has_shape else 1.0
        return float(window.mean()), sigma

    def quantile(self, fractions: Floats) -> Floats:
        """The log ages by which these fractions of the failures had occurred."""
        return np.quantile(self.failures, fractions)


def summarize(data: LifeData, distribution: Distribution) -> DataSummary:
    """Summarise the data, or raise NotEstimable if they hold no fit at all."""
    terms = likelihood_terms(data).since(0.0)
    middles = np.sqrt(terms.interval.lower) * np.sqrt(terms.interval.upper)
    ages = np.concatenate([terms.exact.age, terms.left.age / 2, middles])
    weights = np.concatenate([terms.exact.weight, terms.left.weight, terms.interval.weight]).clip(0)
    try:
        fitted = fit_single(data, distribution.name)
    except NotEstimable:
        if not (terms.truncated and weights.any() and terms.last_running > terms.first_failed > 0):
            raise
        fitted = None
    order = np.argsort(ages)
    places = np.cumsum(weights[order]).searchsorted((np.arange(_GRID) + 0.5) / _GRID * weights.sum())
    failures, oldest = np.log(ages[order][places]), float(np.log(terms.last_running))
    if fitted is None:
        guess = LocationScaleModel(distribution, oldest, float(failures.std()) or 1.0)
        return DataSummary(failures, oldest, data.failed / data.units, guess, -np.inf)
    return DataSummary(failures, oldest, data.failed / data.units, fitted.model, fitted.log_likelihood)
