"""The log-likelihood under any censoring and truncation, written once for every model that gives its `LogTerms`."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.life_data import LifeData
from survcore.parametric.compression import WeightedAges, WeightedIntervals
from survcore.parametric.general.coarsening import coarsened
from survcore.parametric.general.derivatives import Derivatives, concatenate
from survcore.parametric.general.log_terms import LogTerms, log_difference, log_one_minus, where
from survcore.parametric.general.model_interface import Family, Limits, LogLikelihood
from survcore.parametric.likelihood_terms import LikelihoodTerms, likelihood_terms

_CELLS = 12_000  # points × ages worked on at once: they fit in the processor's cache


class AnalyticFamily(Family):
    """A family that gives the terms of its likelihood. Ages come as their logarithms, in a row or in a matrix."""

    @abstractmethod
    def logpdf(self, theta: Floats, log_age: Floats) -> LogTerms:
        """The log density of the logarithm of life."""

    @abstractmethod
    def logsf(self, theta: Floats, log_age: Floats) -> LogTerms:
        """The logarithm of reliability."""

    @abstractmethod
    def logcdf(self, theta: Floats, log_age: Floats) -> LogTerms:
        """The logarithm of the fraction failed."""

    def log_between(self, theta: Floats, lower: Floats, upper: Floats) -> LogTerms:
        """The logarithm of the fraction that fails between two ages."""
        return log_difference(self.logsf(theta, lower), self.logsf(theta, upper))

    def accurate_logsf(self, theta: Floats, log_age: Floats) -> LogTerms:
        """As `logsf`, but with all its digits where hardly any unit has failed."""
        failed = self.logcdf(theta, log_age)
        return where(failed.value < -5, log_one_minus(failed), self.logsf(theta, log_age))

    def cumulative_hazard(self, theta: Floats, ages: Floats) -> Derivatives:
        return self.accurate_logsf(theta, np.log(ages)[:, None]).total(np.array(-1.0), theta.shape[1])


@dataclass(frozen=True, eq=False)
class CensoredLikelihood(LogLikelihood):
    """The log-likelihood of `data` under `family`. With `is_coarse`, neighbouring ages are merged."""

    data: LifeData
    family: AnalyticFamily
    limits: Limits
    is_coarse: bool = False

    @cached_property
    def terms(self) -> LikelihoodTerms:
        return _terms(self.data, self.is_coarse)

    @cached_property
    def approximation(self) -> LogLikelihood:
        is_shorter = _size(_terms(self.data, True)) < 0.7 * _size(self.terms)
        return replace(self, is_coarse=True) if is_shorter else self

    def for_data(self, data: LifeData) -> CensoredLikelihood:
        return replace(self, data=data)

    @np.errstate(all="ignore")
    def __call__(self, theta: Floats) -> Derivatives:
        size, results = theta.shape[1], []
        for points in self._blocks(theta):
            shape = len(points), size
            total = Derivatives(np.full(len(points), self._constant), np.zeros(shape), np.zeros((*shape, size)))
            for terms, weights in self._weighted_terms(points):
                total += terms.total(weights, size)
            results.append(total)
        return results[0] if len(results) == 1 else concatenate(results)

    @np.errstate(all="ignore")
    def value(self, theta: Floats) -> Floats:
        totals = [
            sum((terms.value @ weights for terms, weights in self._weighted_terms(points)), np.zeros(len(points)))
            for points in self._blocks(theta)
        ]
        return np.concatenate(totals) + self._constant

    @cached_property
    def _constant(self) -> float:
        """With the change from the density of log life to that of life."""
        exact = _terms(self.data, False).exact
        return self.terms.constant - float(exact.weight @ np.log(exact.age))

    def _blocks(self, theta: Floats) -> list[Floats]:
        step = max(_CELLS // max(_size(self.terms), 1), 1)
        return [theta[start : start + step] for start in range(0, max(len(theta), 1), step)]

    def _weighted_terms(self, theta: Floats) -> Iterator[tuple[LogTerms, Floats]]:
        terms, family = self.terms, self.family
        for function, ages in ((family.logpdf, terms.exact), (family.logsf, terms.right), (family.logcdf, terms.left)):
            if ages.age.size:
                yield function(theta, np.log(ages.age)), ages.weight
        lower, upper, weight = terms.interval
        if weight.size:
            yield family.log_between(theta, np.log(lower), np.log(upper)), weight


@cached_on_owner
def _terms(data: LifeData, is_coarse: bool) -> LikelihoodTerms:
    return coarsened(_terms(data, False)) if is_coarse else likelihood_terms(data).since(0.0)


def _size(terms: LikelihoodTerms) -> int:
    kinds: tuple[WeightedAges | WeightedIntervals, ...] = terms.exact, terms.right, terms.left, terms.interval
    return sum(kind.weight.size for kind in kinds)
