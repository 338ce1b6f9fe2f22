"""Likelihood-ratio tests of an accelerated life model: of its one shape, of its law, and of a single condition."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from survcore.basics.arrays import Flags, Floats, Ints
from survcore.errors import NotEstimable
from survcore.parametric.general import Maximum
from survcore.parametric.likelihood_ratio_test import LikelihoodRatioTest, ratio_test
from survcore.parametric.models.stress.conditions import Cells
from survcore.parametric.models.stress.regression_likelihood import RegressionLikelihood

_BANDS = 3  # of fitted life, within which the shapes under a continuous stress are compared
_EXPECTED_TO_COUNT = 1.0  # a condition with no failure adds a degree of freedom where the law expects so many


class OwnFit(NamedTuple):
    """One group fitted alone."""

    sigma: float
    log_likelihood: float


class StressDiagnostics:
    """The tests of one fit. Each alternative takes the fitted μ as an offset, so it also serves measured stresses."""

    def __init__(self, likelihood: RegressionLikelihood, maximum: Maximum, cells: Cells | None) -> None:
        self._likelihood, self._maximum, self._data = likelihood, maximum, likelihood.data
        self._mu, self._cells = likelihood.mu(maximum.theta), cells

    def groups(self) -> Ints:
        """Each row's condition. Under a continuous stress, it is one of a few bands of fitted life."""
        if self._cells is not None:
            return self._cells.codes
        edges = np.quantile(self._mu[~self._data.is_suspension], np.arange(1, _BANDS) / _BANDS)
        return edges.searchsorted(self._mu)

    @cached_property
    def own_fits(self) -> dict[int, OwnFit]:
        """The fit of each group that has two failures or more, and a maximum of its own."""
        groups, fits = self.groups(), {}
        for group in np.flatnonzero(self.failures >= 2).tolist():
            with suppress(NotEstimable):
                likelihood = self._refit(groups == group, lambda rows: np.empty((0, rows.size)))
                if (maximum := likelihood.maximum()).is_interior:
                    fits[group] = OwnFit(float(likelihood.scaling.sigma(maximum.theta)), maximum.value)
        return fits

    def common_shape(self) -> LikelihoodRatioTest:
        """One σ against one for each group that can have its own, each with its own μ."""
        if not self._likelihood.distribution.has_shape:
            raise NotEstimable("The exponential has no shape to compare.", "Try the Weibull.", code="no-shape")
        if len(own := self.own_fits) < 2:
            raise NotEstimable("Fewer than two conditions have enough failures for a shape of their own.")
        separate = sum(fit.log_likelihood for fit in own.values())
        return ratio_test(separate - self._with_own_mus(list(own)), len(own) - 1)

    def lack_of_fit(self) -> LikelihoodRatioTest:
        """The law against a μ for each condition, under one σ.

        With a μ of its own, a condition with no failure has a likelihood of 1.
        """
        assert self._cells is not None
        failures = self.failures
        counted = (failures > 0) | (self.expected_failures >= _EXPECTED_TO_COUNT)
        degrees = int(counted.sum()) - len(self._likelihood.w)
        if degrees < 1:
            raise NotEstimable(
                "The law has as many parameters as there are conditions with failures, so it cannot miss them.",
                "A test of it takes failures at one more condition.",
                code="too-few-conditions",
            )
        return ratio_test(self._with_own_mus(np.flatnonzero(failures).tolist()) - self._maximum.value, degrees)

    def curvature(self, covariates: Floats) -> LikelihoodRatioTest:
        """The law against one that also has the square of each of these covariates."""
        standardized = (covariates - covariates.mean(axis=1, keepdims=True)) / covariates.std(axis=1, keepdims=True)
        wider = np.vstack([self._likelihood.w[1:], standardized**2])
        if not len(covariates) or np.linalg.matrix_rank(np.atleast_2d(np.cov(wider)), tol=1e-9) < len(wider):
            raise NotEstimable("The stresses take too few values to show a bend in the law.", code="too-few-conditions")
        bent = self._refit(np.full(len(self._data), True), lambda rows: wider[:, rows]).maximum()
        return ratio_test(bent.value - self._maximum.value, len(covariates))

    @cached_property
    def expected_failures(self) -> Floats:
        """For each group, the hazard that its units gathered: about the failures that the laws expect there.

        The laws are fitted to the groups that have failures, since one without would pull them its own way.
        """
        data, groups, covariates = self._data, self.groups(), self._likelihood.w[1:]
        refit = self._refit(self.failures[groups] > 0, lambda rows: covariates[:, rows])
        theta, scaling = refit.maximum().theta, refit.scaling
        mu = self._mu + scaling.coefficients(theta) @ scaling.whiten(covariates)
        with np.errstate(all="ignore"):
            z = (refit.distribution.axis(np.array([data.age, data.entry])) - mu) / scaling.sigma(theta)
            ended, entered = np.where(z > -np.inf, -refit.standard.logsf(z)[0], 0)
            return np.bincount(groups, data.count * (ended - entered)).astype(float)

    @cached_property
    def failures(self) -> Floats:
        """The units that failed in each group."""
        return np.bincount(self.groups(), self._data.count * ~self._data.is_suspension).astype(float)

    def _with_own_mus(self, wanted: list[int]) -> float:
        """The highest log-likelihood of these groups, with a μ for each and one σ."""
        groups, others = self.groups(), np.array(wanted[1:])[:, None]
        return self._refit(np.isin(groups, wanted), lambda rows: (groups[rows] == others) * 1.0).maximum().value

    def _refit(self, among: Flags, covariates: Callable[[Ints], Floats]) -> RegressionLikelihood:
        rows = np.flatnonzero(among)
        return RegressionLikelihood(
            self._data.take(rows), self._likelihood.distribution, lambda data: (covariates(rows), self._mu[rows])
        )
